package org.counterweight.studies;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;

/**
 * The design of Rostami and Saarela's section 4. The covariates are four equal sets: confounders, instruments,
 * predictors of the outcome, and noise. Each table draws its own coefficients and nonlinearities, and draws again if an
 * arm has under a quarter of the rows.
 */
final class NetworksDesign extends NamedProvider implements SimulationDesign {
    private static final Option<Integer> SET_SIZE = Option.integer(
                    "set-size", "The covariates in each of the four sets.", 2, 250)
            .withDefault("8");
    private static final double CORRELATION = 0.5;
    private static final List<DoubleBinaryOperator> NONLINEARITIES = List.of(
            (a, b) -> StrictMath.exp(a * b / 2),
            (a, b) -> a / (1 + StrictMath.exp(b)),
            (a, b) -> StrictMath.pow(a * b / 10 + 2, 3),
            (a, b) -> StrictMath.pow(a + b + 3, 2),
            (a, b) -> (a <= -1 ? -2 : a <= 0 ? -1 : a <= 2 ? 1 : 3) * (b <= 0 ? -5 : b <= 1 ? -2 : 3),
            (a, b) -> a >= 0 && b >= 1 ? 1 : 0);

    NetworksDesign() {
        super(
                "networks",
                "Outcome y, treatment t, covariates from x1, and the true propensity, mean1 and mean0.",
                SET_SIZE);
    }

    @Override
    public Simulation configure(Choices choices) {
        int size = choices.get(SET_SIZE);
        List<String> covariates =
                IntStream.rangeClosed(1, 4 * size).mapToObj(j -> "x" + j).toList();
        List<String> names = Stream.concat(Stream.of("y", "t", "propensity", "mean1", "mean0"), covariates.stream())
                .toList();
        return new Simulation(
                        summary(),
                        1,
                        "--outcome y --treatment t --covariates " + String.join(",", covariates),
                        (rows, seed) -> {
                            for (int attempt = 0; attempt < 1000; attempt++) {
                                Table table = draw(names, size, rows, Keys.derive(seed, attempt));
                                double treated = IntStream.range(0, rows)
                                        .mapToDouble(table.column("t")::value)
                                        .average()
                                        .orElseThrow();
                                if (treated >= 0.25 && treated <= 0.75) {
                                    return table;
                                }
                            }
                            throw new InputException(
                                    "No table had a quarter of its rows in each arm. Use more --rows or a smaller --set-size.");
                        })
                .withConstantEffect();
    }

    private static Table draw(List<String> names, int size, int rows, long seed) {
        Draws setup = new Draws(Keys.derive(seed, 0));
        List<ToDoubleFunction<double[]>> parts =
                Stream.generate(() -> function(setup, size)).limit(4).toList();
        return Draws.table(names, rows, seed, draws -> {
            double[][] sets =
                    Stream.generate(() -> correlated(draws, size)).limit(4).toArray(double[][]::new);
            double p = Math.min(
                    1 - 1e-7,
                    Math.max(
                            1e-7,
                            Draws.expit(parts.get(0).applyAsDouble(sets[0])
                                    + parts.get(1).applyAsDouble(sets[1]))));
            double baseline =
                    3 + parts.get(2).applyAsDouble(sets[0]) + parts.get(3).applyAsDouble(sets[2]);
            double t = draws.bernoulli(p);
            DoubleStream first = DoubleStream.of(baseline + t + draws.normal(), t, p, baseline + 1, baseline);
            return DoubleStream.concat(first, Arrays.stream(sets).flatMapToDouble(Arrays::stream))
                    .toArray();
        });
    }

    private static double[] correlated(Draws draws, int size) {
        double[] x = new double[size];
        x[0] = draws.normal();
        for (int j = 1; j < size; j++) {
            x[j] = CORRELATION * x[j - 1] + Math.sqrt(1 - CORRELATION * CORRELATION) * draws.normal();
        }
        return x;
    }

    /** About 30% of the columns enter in pairs through a nonlinearity, and the rest linearly. */
    private static ToDoubleFunction<double[]> function(Draws draws, int size) {
        double[] ranks =
                DoubleStream.generate(() -> draws.uniform(0, 1)).limit(size).toArray();
        int[] columns = IntStream.range(0, size)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> ranks[j]))
                .mapToInt(Integer::intValue)
                .toArray();
        int pairs = Math.max(1, (int) Math.round(0.15 * size));
        double[] coefficients =
                DoubleStream.generate(() -> draws.uniform(0, 0.25)).limit(size).toArray();
        List<DoubleBinaryOperator> shapes = Stream.generate(
                        () -> NONLINEARITIES.get((int) draws.uniform(0, NONLINEARITIES.size())))
                .limit(pairs)
                .toList();
        return x -> {
            double sum = 0;
            for (int pair = 0; pair < pairs; pair++) {
                sum += coefficients[pair]
                        * shapes.get(pair).applyAsDouble(x[columns[2 * pair]], x[columns[2 * pair + 1]]);
            }
            for (int j = 2 * pairs; j < size; j++) {
                sum += coefficients[j] * x[columns[j]];
            }
            return sum;
        };
    }
}
