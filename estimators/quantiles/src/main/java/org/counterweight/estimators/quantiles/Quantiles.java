package org.counterweight.estimators.quantiles;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.SelfSolving;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.rows.Sample;
import org.jspecify.annotations.Nullable;

/**
 * Each arm's quantiles, as one step that solves itself. With h the standard error of F at Q(P) times the normal's 97.5% point, the
 * influence of Q is minus that of F times {@code (Q(P + h) - Q(P - h)) / 2h}.
 */
final class Quantiles {
    private static final double NORMAL = 1.959963984540054;

    private final Covariate outcome;
    private final List<Expr> weights;
    private final double[] shares;
    private final List<Parameter> parameters;

    /** The windows on the sample itself, which is solved before any replicate. */
    private final AtomicReference<@Nullable Supplier<List<Window>>> first = new AtomicReference<>();

    /**
     * The stretch of an arm's distribution from which a quantile's error comes.
     *
     * @param reached F at the quantile
     * @param half h
     * @param low Q(P - h)
     * @param high Q(P + h)
     */
    record Window(int arm, double share, double quantile, double reached, double half, double low, double high) {
        double slope() {
            return half > 0 ? (high - low) / (2 * half) : 0;
        }
    }

    /** The weights are each arm's, and zero in the other rows. */
    Quantiles(Covariate outcome, List<Expr> weights, List<Double> shares) {
        this.outcome = outcome;
        this.weights = weights;
        this.shares = shares.stream().mapToDouble(Double::doubleValue).toArray();
        parameters = Stream.generate(() -> Parameter.scalar("quantile"))
                .limit((long) weights.size() * shares.size())
                .toList();
    }

    Expr of(int arm, int share) {
        return parameters.get(arm * shares.length + share).index();
    }

    Step step() {
        return SelfSolving.of(parameters, this::solve);
    }

    /** Returns the windows, by arm and then by share, once the step is solved. */
    List<Window> windows() {
        return Objects.requireNonNull(first.get()).get();
    }

    private SelfSolving.Root solve(Solution earlier) {
        Sample sample = earlier.sample();
        List<Distribution> arms = weights.stream()
                .map(weight -> new Distribution(
                        outcome.value(),
                        earlier.bind(weight).times(sample.weight()).when(sample.weight()),
                        outcome.summary()))
                .toList();
        double[] found =
                flat(Distribution.quantiles(sample, arms, byArm(j -> DoubleStream.of(shares[j % shares.length]))));
        Coefficients values = Coefficients.none();
        for (int j = 0; j < found.length; j++) {
            values = values.with(parameters.get(j), found[j]);
        }
        List<Window> windows = new ArrayList<>();
        Supplier<List<Window>> measured = () -> {
            synchronized (windows) {
                if (windows.isEmpty()) {
                    windows.addAll(measure(earlier, arms, found));
                }
                return List.copyOf(windows);
            }
        };
        first.compareAndSet(null, measured);
        return new SelfSolving.Root(values, () -> {
            List<Window> known = measured.get();
            return means(
                    parameters,
                    j -> atMost(found[j])
                            .standardised(known.get(j).reached, 1)
                            .times(-known.get(j).slope())
                            .plus(found[j]));
        });
    }

    private List<Window> measure(Solution earlier, List<Distribution> arms, double[] found) {
        List<Parameter> reached = parameters.stream()
                .map(quantile -> Parameter.scalar("share at or below a quantile"))
                .toList();
        Solution solved = earlier.then(means(reached, j -> atMost(found[j])));
        double[][] covariance =
                solved.covariance(reached.stream().<Expr>map(Parameter::index).toList());
        IntToDoubleFunction half = j -> NORMAL * Math.sqrt(covariance[j][j]);
        double[] ends = flat(Distribution.quantiles(
                earlier.sample(),
                arms,
                byArm(j ->
                        DoubleStream.of(-1, 1).map(side -> shares[j % shares.length] + side * half.applyAsDouble(j)))));
        return IntStream.range(0, found.length)
                .mapToObj(j -> new Window(
                        j / shares.length,
                        shares[j % shares.length],
                        found[j],
                        solved.value(reached.get(j).index()),
                        half.applyAsDouble(j),
                        ends[2 * j],
                        ends[2 * j + 1]))
                .toList();
    }

    private Expr atMost(double value) {
        return outcome.value().exceeds(Expr.constant(value)).complement();
    }

    /** Returns the equations that make each parameter a value's mean in its arm. */
    private Equations means(List<Parameter> means, IntFunction<Expr> value) {
        return IntStream.range(0, means.size())
                .mapToObj(j -> Equations.mean(means.get(j), value.apply(j), weights.get(j / shares.length)))
                .reduce(Equations::and)
                .orElseThrow();
    }

    private double[][] byArm(IntFunction<DoubleStream> numbers) {
        return IntStream.range(0, weights.size())
                .mapToObj(arm -> IntStream.range(arm * shares.length, (arm + 1) * shares.length)
                        .mapToObj(numbers)
                        .flatMapToDouble(some -> some)
                        .toArray())
                .toArray(double[][]::new);
    }

    private static double[] flat(double[][] byArm) {
        return Arrays.stream(byArm).flatMapToDouble(Arrays::stream).toArray();
    }
}
