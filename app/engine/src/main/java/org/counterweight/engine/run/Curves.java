package org.counterweight.engine.run;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.result.CurveEstimate;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;

/** Gives a fit's curves their bands, by the delta method from the coefficients on which they rest. */
final class Curves {
    private Curves() {}

    static List<CurveEstimate> of(Fit fit, double level) {
        if (fit.curves().isEmpty()) {
            return List.of();
        }
        Solution solution = fit.solution()
                .then(fit.curves().stream()
                        .flatMap(curve -> curve.steps().stream())
                        .distinct()
                        .toArray(Step[]::new));
        Map<Parameter, Integer> offsets = new LinkedHashMap<>();
        List<Expr> coefficients = new ArrayList<>();
        fit.curves().stream()
                .flatMap(curve -> curve.points().stream())
                .flatMap(point -> point.height().indices().stream())
                .map(Index::parameter)
                .distinct()
                .forEach(parameter -> {
                    offsets.put(parameter, coefficients.size());
                    IntStream.range(0, parameter.size())
                            .mapToObj(parameter::coefficient)
                            .forEach(coefficients::add);
                });
        double[][] covariance = coefficients.isEmpty() ? new double[0][] : solution.covariance(coefficients);
        return fit.curves().stream()
                .map(curve -> new CurveEstimate(
                        curve.name(),
                        curve.axis(),
                        curve.series(),
                        curve.shape(),
                        curve.points().stream()
                                .map(point -> {
                                    double value = solution.value(point.height());
                                    double error = error(point.height(), solution, offsets, covariance);
                                    return new CurveEstimate.Point(
                                            point.at(),
                                            value,
                                            error,
                                            interval(curve.shape(), value, error, level),
                                            point.atRisk());
                                })
                                .toList()))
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
