package org.counterweight.estimators.panel;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import org.counterweight.algebra.Keys;
import org.counterweight.algebra.Numbering;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.rows.Sample;

/** The influences of an {@link Average} on repeated cross-sections, and how much each row's outcome weighs in it. */
final class RowSums {
    private final Slots slots;
    private final double value;
    private final double weight;
    private final double[] influences;
    private final double[] loadings;
    /** The groups that are among its targets. */
    private final BitSet treated = new BitSet();

    /**
     * Where the rows' influences are summed. A slot's rows all get their mean.
     *
     * @param ofRow each row's slot
     * @param weights each slot's sampling weight
     * @param groups each slot's group
     * @param formula gives each row its slot's value
     */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Slots(IntUnaryOperator ofRow, double[] weights, IntUnaryOperator groups, Function<double[], Expr> formula) {
        /** With more rows than this, a column for each point of the event study would take more memory than the table. */
        private static final int MANY = 200_000;

        static Slots ofRows(Sections sections, double[] sampling) {
            return new Slots(
                    row -> row, sampling, row -> sections.group(sections.codes()[row]), sections.memory::attach);
        }

        /** Gives a large table a slot for each cluster's rows in one group and period. The clusters' totals, and so the variance, stay the same. */
        static Optional<Slots> ofClusters(Sections sections, Sample sample, double[] sampling) {
            if (sampling.length <= MANY || sample.cluster().isEmpty()) {
                return Optional.empty();
            }
            double[] codes = sections.codes();
            double[] slots = codes.clone();
            for (Expr label : sample.designLabels()) {
                double[] labels = sections.memory.collect(label);
                Arrays.setAll(slots, row -> Keys.pair(slots[row], labels[row]));
            }
            Numbering numbers = new Numbering();
            Arrays.setAll(slots, row -> numbers.of(slots[row]));
            double[] weights = new double[numbers.count()];
            int[] groups = new int[weights.length];
            for (int row = 0; row < slots.length; row++) {
                weights[(int) slots[row]] += sampling[row];
                groups[(int) slots[row]] = sections.group(codes[row]);
            }
            return Optional.of(new Slots(
                    row -> (int) slots[row], weights, slot -> groups[slot], sections.memory.attach(slots)::lookUp));
        }
    }

    /** The weight is that of all its targets. */
    RowSums(Slots slots, double value, double weight) {
        this.slots = slots;
        this.value = value;
        this.weight = weight;
        influences = new double[slots.weights.length];
        loadings = new double[slots.weights.length];
    }

    void addBlock(Block block, double[] residuals, double[] weights) {
        for (int i = 0; i < residuals.length; i++) {
            int slot = slots.ofRow.applyAsInt(block.rows[i]);
            influences[slot] += block.sampling[i] * residuals[i];
            loadings[slot] += block.sampling[i] * Math.abs(weights[i]);
        }
    }

    /** The targets' sizes are estimates too, so each row's own effect is measured from the average, and not from its comparison's effect. */
    void addTarget(int group, Block target, double[] effects) {
        treated.set(group);
        addBlock(
                target, Arrays.stream(effects).map(effect -> effect - value).toArray(), target.along(new double[] {1}));
    }

    /** Returns the average's equations. They are asked for once. */
    List<Moment> tangent(Average average, Expr outcome) {
        double[] sums = new double[2];
        for (int slot = 0; slot < loadings.length; slot++) {
            boolean own = treated.get(slots.groups.applyAsInt(slot));
            double share = slots.weights[slot] > 0 ? 1 / (weight * slots.weights[slot]) : 0;
            influences[slot] *= share;
            loadings[slot] *= own ? share : -share;
            sums[own ? 1 : 0] += slots.weights[slot] * loadings[slot];
        }
        return average.tangent(value, slots.formula.apply(influences), outcome, slots.formula.apply(loadings), sums);
    }
}
