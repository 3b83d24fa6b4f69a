package org.counterweight.variance;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/** Solves again under each of a survey's replicate weights. The variance is the sum of squared changes, each times its scale. */
public final class ReplicateWeights extends SmallSampleStrategy {
    private static final Option<List<String>> COLUMNS = Option.columns(
                    "replicate-weights",
                    "A survey's replicate weights, each a whole sampling weight like that of --weights.")
            .required();
    private static final Option<List<Double>> SCALE = Option.numbers(
                    "replicate-scale",
                    "What multiplies each replicate's squared change, as one number or one for each. With R replicates it is (R-1)/R for a jackknife, 1/R"
                            + " for balanced half-samples, 1/(R (1-rho)^2) for Fay's, and 4/R for successive differences.")
            .required();
    private static final Option<String> CENTRE = Option.choice(
                    "replicate-centre",
                    "What the replicates' changes are measured from: the full estimate, or their own mean.",
                    "estimate",
                    "mean")
            .withDefault("estimate");

    public ReplicateWeights() {
        super(
                "survey-replicates",
                "Solves the equations again under each of a survey's replicate weights.",
                COLUMNS,
                SCALE,
                CENTRE);
    }

    @Override
    Gauge gauge(Fit fit, Task task, Sides sides) {
        Sample sample = fit.solution().sample();
        List<Covariate> columns = task.columns(COLUMNS);
        double[] scales = scales(task, columns.size());
        if (sample.cluster().isPresent()) {
            throw new InputException("Replicate weights already allow for the survey's clusters. Leave out --cluster.")
                    .with(Remedy.leavingOut("cluster"));
        }
        Design given = Design.of(
                columns.stream().map(Covariate::name).toList(),
                columns.stream().map(Covariate::value).toList());
        Sample rows = sample.withWeight(Expr.one().when(sample.weight()));
        double[] totals = rows.batch().sum(Expr.one(), given).vector();
        double size = sample.sum(Expr.one());
        IntStream.range(0, totals.length)
                .filter(r -> !(totals[r] > 0))
                .findFirst()
                .ifPresent(r -> {
                    throw new NoSolutionException(
                            "The replicate " + Phrases.quote(given.names().get(r))
                                    + " gives these rows no weight, as they lie in too few of the survey's clusters. Use a larger group of rows.");
                });
        List<Expr> weights = IntStream.range(0, totals.length)
                .mapToObj(r -> given.terms().get(r).times(size / totals[r]).when(sample.weight()))
                .toList();
        requireWhole(rows, sample.weight(), weights);
        Refits refits = new Refits(
                task,
                "Replicate weights",
                weights,
                (position, none) -> new NoSolutionException("Under the replicate "
                        + Phrases.quote(given.names().get(position)) + " there is no solution. " + none.getMessage()));
        double freedom = Math.max(1, rows.gram(given, Expr.one(), 1e-10).rank() - 1);
        boolean centred = task.settings().get(CENTRE).equals("mean");
        Grouping each = Grouping.of(sample, task).get(0);
        return new Gauge() {
            @Override
            public double[][] replicates(Solution solution, List<Expr> targets) {
                return scaled(refits.changes(solution, targets), scales, centred);
            }

            @Override
            public Supplier<Reading> read(Batch batch, Solution solution, List<Expr> targets, Influences influences) {
                Supplier<Tally> asked = influences.tally(batch, each);
                return () -> new Reading(
                        Refits.products(replicates(solution, targets)), List.of(asked.get()), freedom, true);
            }
        };
    }

    private static double[] scales(Task task, int count) {
        List<Double> given = task.settings().get(SCALE);
        if (count < 2) {
            throw new InputException("--" + COLUMNS.name()
                    + " needs every column of replicate weights, not one. Name them all, as in rep*.");
        }
        if ((given.size() != 1 && given.size() != count)
                || given.stream().anyMatch(scale -> scale < 0)
                || given.stream().noneMatch(scale -> scale > 0)) {
            throw new InputException("--" + SCALE.name() + " takes one positive number, or one for each of the " + count
                    + " replicates. The survey's documentation gives it.");
        }
        return IntStream.range(0, count)
                .mapToDouble(r -> given.get(r % given.size()))
                .toArray();
    }

    /** Replicates scatter about the sampling weight. Some files hold factors for it instead, which would drop that weight unnoticed. */
    private static void requireWhole(Sample rows, Expr sampling, List<Expr> weights) {
        int count = weights.size();
        Expr mean = Expr.combination(
                DoubleStream.generate(() -> 1.0 / count).limit(count).toArray(), weights);
        List<Summary> gaps = rows.summarise(
                List.of(mean, mean.minus(sampling), sampling, weights.get(0).minus(mean)));
        double left = gaps.get(1).deviation();
        if (gaps.get(2).deviation() > 0.05 && gaps.get(0).deviation() < left / 2) {
            throw new InputException(
                    "The replicate weights do not follow --weights, so they seem to be factors for it. Multiply each by that column.");
        }
        if (gaps.get(2).isConstant() && left > 0.05 && left > 2 * gaps.get(3).deviation() / Math.sqrt(count)) {
            throw new InputException(
                    "The replicate weights scatter about a sampling weight that differs between rows. Name its column in --weights.");
        }
    }

    private static double[][] scaled(double[][] changes, double[] scales, boolean centred) {
        double[] centre = IntStream.range(0, changes[0].length)
                .mapToDouble(j -> centred
                        ? IntStream.range(0, scales.length)
                                .filter(r -> scales[r] > 0)
                                .mapToDouble(r -> changes[r][j])
                                .average()
                                .orElseThrow()
                        : 0)
                .toArray();
        return IntStream.range(0, scales.length)
                .mapToObj(r -> MathArrays.scale(Math.sqrt(scales[r]), MathArrays.ebeSubtract(changes[r], centre)))
                .toArray(double[][]::new);
    }

    @Override
    public boolean allows(Complication complication) {
        return complication != Complication.COMPLEX_DESIGN;
    }
}
