package org.counterweight.core.rows;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;

/** Computes means, spreads and ranges. Each block sums about one of its own values, so a large offset costs no digits. */
record SummaryPass(Expr weight, List<Expr> formulas) implements Pass<SummaryPass.Moments[]> {
    record Moments(double weight, double mean, double squares, double min, double max) implements Serializable {
        static final Moments NONE = new Moments(0, 0, 0, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);

        Moments plus(Moments other) {
            if (weight == 0 || other.weight == 0) {
                return weight == 0 ? other : this;
            }
            double total = weight + other.weight;
            double gap = other.mean - mean;
            return new Moments(
                    total,
                    mean + gap * (other.weight / total),
                    squares + other.squares + gap * gap * weight * (other.weight / total),
                    Math.min(min, other.min),
                    Math.max(max, other.max));
        }

        Summary summary() {
            return new Summary(mean, Math.sqrt(Math.max(0, squares) / weight), min, max);
        }
    }

    @Override
    public Moments[] over(RowBlock block) {
        double[] weights = block.values(weight);
        int heaviest = 0;
        for (int i = 1; i < block.size(); i++) {
            heaviest = weights[i] > weights[heaviest] ? i : heaviest;
        }
        Moments[] moments = new Moments[formulas.size()];
        Arrays.fill(moments, Moments.NONE);
        double[][] columns = weights[heaviest] == 0 ? new double[0][] : block.values(formulas);
        for (int j = 0; j < columns.length; j++) {
            moments[j] = about(heaviest, columns[j], weights, block.size());
        }
        return moments;
    }

    private static Moments about(int row, double[] values, double[] weights, int size) {
        double origin = values[row];
        double total = 0;
        double sum = 0;
        double squares = 0;
        double min = origin;
        double max = origin;
        for (int i = 0; i < size; i++) {
            double value = weights[i] == 0 ? origin : values[i];
            double weighted = weights[i] * (value - origin);
            total += weights[i];
            sum += weighted;
            squares += weighted * (value - origin);
            if (value < min) {
                min = value;
            } else if (value > max) {
                max = value;
            }
        }
        return new Moments(total, origin + sum / total, squares - sum * (sum / total), min, max);
    }

    @Override
    public Moments[] merge(Moments[] earlier, Moments[] later) {
        for (int j = 0; j < earlier.length; j++) {
            earlier[j] = earlier[j].plus(later[j]);
        }
        return earlier;
    }
}
