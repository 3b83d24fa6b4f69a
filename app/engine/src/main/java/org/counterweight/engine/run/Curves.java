package org.counterweight.engine.run;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.result.CurveEstimate;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Plot;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.TargetEstimate;

/** Gives a fit's curves their bands, by the delta method from the coefficients on which they rest. */
final class Curves {
    private Curves() {}

    static List<SetEstimate> of(Fit fit, double level) {
        List<TargetSet> curves = fit.sets(TargetSet.Use.CURVE);
        Solution solution = TargetSet.solve(fit.solution(), curves);
        Map<Parameter, Integer> offsets = new LinkedHashMap<>();
        List<Expr> coefficients = new ArrayList<>();
        curves.stream()
                .flatMap(curve -> curve.formulas().stream())
                .flatMap(height -> height.indices().stream())
                .map(Index::parameter)
                .distinct()
                .forEach(parameter -> {
                    offsets.put(parameter, coefficients.size());
                    IntStream.range(0, parameter.size())
                            .mapToObj(parameter::coefficient)
                            .forEach(coefficients::add);
                });
        double[][] covariance = coefficients.isEmpty() ? new double[0][] : solution.covariance(coefficients);
        return curves.stream()
                .map(curve -> {
                    Plot plot = curve.plot().orElseThrow();
                    List<TargetEstimate> points = curve.targets().stream()
                            .map(point -> {
                                double value = solution.value(point.formula());
                                double error = error(point.formula(), solution, offsets, covariance);
                                return new TargetEstimate(
                                        point.group(),
                                        point.name(),
                                        point.scale(),
                                        value,
                                        error,
                                        interval(plot.shape(), value, error, level),
                                        OptionalDouble.empty());
                            })
                            .toList();
                    return new SetEstimate(plot.height(), points, false, curve.plot(), Optional.empty());
                })
                .toList();
    }

    private static double error(
            Expr height, Solution solution, Map<Parameter, Integer> offsets, double[][] covariance) {
        double[] gradient = new double[covariance.length];
        for (Index index : height.indices()) {
            double slope = solution.value(height.derivative(index));
            for (int j = 0; j < index.design().size(); j++) {
                gradient[Objects.requireNonNull(offsets.get(index.parameter())) + j] +=
                        slope * solution.value(index.design().terms().get(j));
            }
        }
        double variance = 0;
        for (int j = 0; j < gradient.length; j++) {
            for (int k = 0; k < gradient.length; k++) {
                variance += gradient[j] * covariance[j][k] * gradient[k];
            }
        }
        return Math.sqrt(Math.max(0, variance));
    }

    private static Interval interval(CurveEstimate.Shape shape, double value, double error, double level) {
        if (shape == CurveEstimate.Shape.LINE || !(value > 0 && value < 1)) {
            return Inference.normal(value, error).interval(level);
        }
        Interval odds = Inference.normal(Math.log(value / (1 - value)), error / (value * (1 - value)))
                .interval(level);
        return new Interval(level, 1 / (1 + Math.exp(-odds.lower())), 1 / (1 + Math.exp(-odds.upper())));
    }
}
