package org.counterweight.estimators.panel;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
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

    /**
     * Weights on some units of the base period.
     *
     * @param fitting those of the regression, which are the same unless it alone matches the cohort
     */
    record Weights(Sample rows, Design design, Expr weight, Expr fitting, Expr member) {}

    Comparer(Panel panel, Cohort cohort) {
        task = panel.rows();
        this.panel = panel;
        this.cohort = cohort;
        base = panel.rowsAt(cohort.start.base());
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
        double[] kept = kept(entering, sampling);
        double own = cohort.members.stream().mapToDouble(unit -> kept[unit]).sum();
        double others = Arrays.stream(kept).sum() - own;
        Failure failure = DifferenceInDifferences.noMatch(panel.timeline, cohort.start, "comparison units");
        if (!(own > 0 && others > 1e-12 * own)) {
            throw failure.because("one of the two has no weight");
        }
        Sample rows = base.withWeight(panel.of(kept));
        if (terms.size() == 1) {
            Expr even = member.complement().times(own / others);
            return new Weights(rows, terms, even, even, member);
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
        Expr solved = solution.bind(weight).when(member.complement());
        return new Weights(rows, design, solved, solved, member);
    }

    private double[] kept(BitSet entering, double[] sampling) {
        double[] kept = new double[sampling.length];
        entering.stream().forEach(unit -> kept[unit] = sampling[unit] * cohort.factors[unit]);
        return kept;
    }

    /** Returns the weights that least squares among the comparison units implies, which may be negative. There are none unless those units span the cohort's terms. */
    Optional<Weights> regress(BitSet entering, double[] sampling, Design terms) {
        Sample rows = base.withWeight(panel.of(kept(entering, sampling)));
        Design design = terms.select(rows.gram(terms, Expr.one(), DEPENDENT)::keeps);
        OrderedCholesky gram = rows.gram(design, member.complement(), DEPENDENT);
        BitSet others = (BitSet) entering.clone();
        others.andNot(cohort.members);
        return gram.rank() < design.size() || others.cardinality() < 2 * design.size() || !(rows.sum(member) > 0)
                ? Optional.empty()
                : Optional.of(new Weights(
                        rows,
                        design,
                        design.combination(gram.solve(
                                        rows.batch().sum(member, design).vector()))
                                .when(member.complement()),
                        member.complement(),
                        member));
    }

    /** Returns each unit's weight in a comparison: 1 in the cohort, and 0 if it does not enter. */
    Expr shown(Weights weights) {
        return panel.of(byUnit(weights.weight.plus(member).when(weights.rows.weight())));
    }

    /** Gives the effect in each of some periods, in which the same units are seen. */
    void compare(Weights weights, List<Integer> periods, BiConsumer<Integer, Cell> sink) {
        double[] before = panel.outcomes(cohort.start.base());
        double[] sampling = byUnit(weights.rows.weight());
        double[] signed = byUnit(member.minus(weights.weight).when(weights.rows.weight()));
        double size =
                cohort.members.stream().mapToDouble(unit -> sampling[unit]).sum();
        double[] loadings = new double[signed.length];
        Arrays.setAll(loadings, unit -> Math.abs(signed[unit]) * cohort.factors[unit] / size);
        OrderedCholesky gram = weights.rows.gram(weights.design, weights.fitting, DEPENDENT);
        for (int period : periods) {
            double[] after = panel.outcomes(period);
            double[] changes = new double[signed.length];
            double total = 0;
            for (int unit = 0; unit < changes.length; unit++) {
                changes[unit] = sampling[unit] > 0 ? after[unit] - before[unit] : 0;
                total += sampling[unit] * signed[unit] * changes[unit];
            }
            double effect = total / size;
            double[] influences = fitted(weights, gram, changes, sampling, signed);
            for (int unit = 0; unit < changes.length; unit++) {
                influences[unit] = signed[unit] == 0
                        ? 0
                        : (changes[unit] - influences[unit] - (cohort.members.get(unit) ? effect : 0))
                                * signed[unit]
                                * cohort.factors[unit]
                                / size;
            }
            sink.accept(period, new Cell(effect, influences, loadings));
        }
    }

    /** Returns each unit's change as the comparison units' regression predicts it. Without terms that is their mean, which needs no pass. */
    private double[] fitted(
            Weights weights, OrderedCholesky gram, double[] changes, double[] sampling, double[] signed) {
        if (weights.design.size() > 1) {
            return byUnit(weights.design.combination(gram.solve(weights.rows
                    .batch()
                    .sum(panel.of(changes).times(weights.fitting), weights.design)
                    .vector())));
        }
        double total = 0;
        for (int unit = cohort.members.nextClearBit(0);
                unit < changes.length;
                unit = cohort.members.nextClearBit(unit + 1)) {
            total -= sampling[unit] * signed[unit] * changes[unit];
        }
        double[] mean = new double[changes.length];
        Arrays.fill(mean, gram.solve(new double[] {total})[0]);
        return mean;
    }

    /** Returns each comparison unit's leverage in the regression on the terms, beyond that on its constant. */
    double[] leverage(Weights weights) {
        Expr reach = weights.design
                .quadraticForm(weights.rows.gram(weights.design, weights.fitting, DEPENDENT))
                .minus(1 / weights.rows.sum(weights.fitting));
        return byUnit(reach.times(weights.fitting).times(weights.rows.weight()).when(weights.rows.weight()));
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
