package org.counterweight.variance;

import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.math3.util.MathArrays;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Sample;

/** Solves again without each of G clusters, or else units or rows. The variance is (G - 1) / G times the sum of squared changes. */
public final class Jackknife extends SmallSampleStrategy {
    private static final int MOST = 10_000;
    /** A cluster keeps this much of its weight, so that a term which only it has stays determined. */
    private static final double TRACE = 1e-9;

    public Jackknife() {
        super("jackknife", "Solves the equations again without each cluster, or without each row if there are none.");
    }

    @Override
    Gauge gauge(Fit fit, Task task, Sides sides) {
        Sample sample = fit.solution().sample();
        Grouping grouping = Grouping.of(sample, task).get(0);
        List<Expr> members = List.of(Expr.one());
        List<Double> labels = new Influences(sample, sides, members, members, List.of(true))
                .tally(sample.batch(), grouping.listing(MOST + 1))
                .get()
                .heaviest(0);
        String unit = SmallSample.unit(fit, task);
        Remedy instead = Remedy.leavingOut("variance");
        if (labels.size() > MOST) {
            throw new InputException("--variance " + id() + " solves once for each " + unit + ", and there are over "
                            + Phrases.count(MOST)
                            + ", which is the limit. Leave it out: with so many, the default gives the same.")
                    .with(instead);
        }
        Refits refits = new Refits(
                task,
                "Jackknife",
                labels.stream()
                        .map(label -> sample.weight()
                                .times(grouping.label()
                                        .is(label)
                                        .times(1 - TRACE)
                                        .complement())
                                .remembered())
                        .toList(),
                (position, none) -> new NoSolutionException(
                                "Without one " + unit + " there is no solution, so --variance " + id()
                                        + " has no answer. Leave it out, as the default needs no such solution.")
                        .with(instead));
        double shrinkage = 1 - 1.0 / labels.size();
        return (batch, solution, targets, influences) -> {
            Supplier<Tally> asked = influences.tally(batch, grouping.keeping(labels));
            return () -> {
                Tally tally = asked.get();
                double[][] changes = refits.changes(solution, targets);
                for (int g = 0; g < changes.length; g++) {
                    MathArrays.scaleInPlace(Math.sqrt(shrinkage), changes[g]);
                    tally.replace(labels.get(g), MathArrays.scale(1 / Math.sqrt(tally.factor()), changes[g]));
                }
                return new Gauge.Reading(Refits.products(changes), List.of(tally), sample);
            };
        };
    }

    @Override
    public boolean allows(Complication complication) {
        return complication != Complication.COMPLEX_DESIGN;
    }
}
