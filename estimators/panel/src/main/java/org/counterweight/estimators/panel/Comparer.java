package org.counterweight.estimators.panel;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.Sample;

/**
 * Compares one cohort's changes with those of comparison units, under weights {@code w = exp(-b.u)} that match the cohort on the terms u of the base period. With
 * c the weighted least squares of the comparison units' change on u, a unit's influence is {@code (change - c.u - effect) / n} in the cohort
 * and {@code -w (change - c.u) / n} outside it, where n is the cohort's weight (Sant'Anna and Zhao 2020).
 */
final class Comparer {
    private static final double DEPENDENT = 1e-10;

    private final Task task;
    private final Panel panel;
    private final Cohort cohort;
    private final Sample base;
    private final InMemory memory;

    /** The unit of each row of the base period. */
    private final int[] units;

    private final Expr member;

    /** One period's effect, and for each unit its influence on that and how much its change weighs. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Cell(double effect, double[] influences, double[] loadings) {}

    /** Weights on some units of the base period. */
    record Weights(Sample rows, Design design, Expr weight, Expr member) {}

    Comparer(Task task, Panel panel, Cohort cohort) {
        this.task = task;
        this.panel = panel;
        this.cohort = cohort;
        base = panel.rowsAt(cohort.start - 1);
        memory = InMemory.of(base, task.row());
        units = Arrays.stream(memory.collect(panel.unit()))
                .mapToInt(unit -> (int) unit)
                .toArray();
        double[] own = new double[panel.units()];
        cohort.members.stream().forEach(unit -> own[unit] = 1);
        member = panel.of(own);
    }

    /** Balances some units, given all units' sampling weights. */
    Weights balance(BitSet entering, double[] sampling, Design terms) {
        double[] kept = new double[sampling.length];
        entering.stream().forEach(unit -> kept[unit] = sampling[unit]);
        double own = cohort.members.stream().mapToDouble(unit -> kept[unit]).sum();
        double others = Arrays.stream(kept).sum() - own;
        Failure failure = new Failure(
                        "The comparison units cannot be weighted to match the cohort that starts at "
                                + panel.when(cohort.start),
                        "Use fewer covariates, or leave that cohort's units out with --where.")
                .with(Remedy.of(DifferenceInDifferences.CONTROLS.name(), "not-yet", "adds the later cohorts to them"));
        if (!(own > 0 && others > 1e-12 * own)) {
            throw failure.because("one of the two has no weight");
        }
        Sample rows = base.withWeight(panel.of(kept));
        if (terms.size() == 1) {
            return new Weights(rows, terms, member.complement().times(own / others), member);
        }
        Design design = terms.select(rows.gram(terms, Expr.one(), DEPENDENT)::keeps);
        Parameter dual = Parameter.of("weights", design);
        Expr weight = dual.index().negate().exp();
        double[] start = new double[design.size()];
        start[0] = Math.log(others / own);
        Solution solution = task.solve()
                .resolvedOn(rows)
                .then(Maximisation.of(dual, weight.negate(), member)
                        .over(member.complement())
                        .withLeastSlope(0)
                        .allowingLimit()
                        .startingAt(Coefficients.none().with(dual, start))
                        .failingWith(failure));
        return new Weights(rows, design, solution.bind(weight).when(member.complement()), member);
    }

    /** Gives the effect in each of some periods, in which the same units are seen. */
    void compare(Weights weights, List<Integer> periods, BiConsumer<Integer, Cell> sink) {
        Expr before = panel.of(panel.outcomes(cohort.start - 1));
        Design changes = Design.of(
                Collections.nCopies(periods.size(), ""),
                periods.stream()
                        .map(period ->
                                panel.of(panel.outcomes(period)).minus(before).when(weights.rows.weight()))
                        .toList());
        Batch batch = weights.rows.batch();
        Batch.Total size = batch.sum(member);
        Batch.Total own = batch.sum(member, changes);
        Batch.Total products = batch.crossProduct(changes, weights.weight, weights.design);
        OrderedCholesky gram = OrderedCholesky.of(
                batch.crossProduct(weights.design, weights.weight, weights.design)
                        .sums(),
                DEPENDENT);
        double[] totals = own.vector();
        Expr sign = member.minus(weights.weight).times(1 / size.scalar());
        double[] loadings =
                byUnit(member.plus(weights.weight).times(1 / size.scalar()).when(weights.rows.weight()));
        for (int j = 0; j < periods.size(); j++) {
            double[] sums = products.sums().row(j);
            double effect = (totals[j] - sums[0]) / size.scalar();
            Expr left = changes.terms()
                    .get(j)
                    .minus(weights.design.combination(gram.solve(sums)))
                    .minus(member.times(effect));
            sink.accept(
                    periods.get(j), new Cell(effect, byUnit(left.times(sign).when(weights.rows.weight())), loadings));
        }
    }

    /** Returns each comparison unit's leverage in the regression on the terms, beyond that on its constant. */
    double[] leverage(Weights weights) {
        Expr reach = weights.design
                .quadraticForm(weights.rows.gram(weights.design, weights.weight, DEPENDENT))
                .minus(1 / weights.rows.sum(weights.weight));
        return byUnit(reach.times(weights.weight).times(weights.rows.weight()).when(weights.rows.weight()));
    }

    private double[] byUnit(Expr formula) {
        double[] ofRows = memory.collect(formula);
        double[] values = new double[panel.units()];
        for (int row = 0; row < ofRows.length; row++) {
            values[units[row]] = ofRows[row];
        }
        return values;
    }
}
