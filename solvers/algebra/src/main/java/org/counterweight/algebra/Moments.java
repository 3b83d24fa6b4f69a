package org.counterweight.algebra;

import java.io.Serializable;

/**
 * The total weight, mean and range of some values.
 *
 * @param squares their weighted sum of squares about that mean
 */
public record Moments(double weight, double mean, double squares, double min, double max) implements Serializable {
    public static final Moments NONE = new Moments(0, 0, 0, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);

    /** Sums so many values. The origin is one of them, so that a large offset costs no digits. */
    public static Moments about(double origin, double[] values, double[] weights, int size) {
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

    /** Sums so many values from a position on, each with weight 1. Two rows go side by side, so that fewer additions wait. */
    public static Moments of(double[] values, int from, int size) {
        double origin = values[from];
        double sum0 = 0, sum1 = 0, squares0 = 0, squares1 = 0;
        double min = origin;
        double max = origin;
        // The origin adds nothing, so it is skipped if that leaves pairs.
        for (int i = from + size % 2; i < from + size - 1; i += 2) {
            double a = values[i];
            double b = values[i + 1];
            sum0 += a - origin;
            sum1 += b - origin;
            squares0 += (a - origin) * (a - origin);
            squares1 += (b - origin) * (b - origin);
            if (a < min || a > max || b < min || b > max) {
                min = Math.min(min, Math.min(a, b));
                max = Math.max(max, Math.max(a, b));
            }
        }
        double sum = sum0 + sum1;
        return new Moments(size, origin + sum / size, squares0 + squares1 - sum * (sum / size), min, max);
    }

    public Moments plus(Moments other) {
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

    public double deviation() {
        return Math.sqrt(Math.max(0, squares) / weight);
    }
}
