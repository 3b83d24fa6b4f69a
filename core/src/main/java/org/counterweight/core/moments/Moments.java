package org.counterweight.core.moments;

import java.io.Serializable;

/**
 * The total weight, mean and range of some values.
 *
 * @param squares their weighted sum of squares about that mean
 */
public record Moments(double weight, double mean, double squares, double min, double max) implements Serializable {
    public static final Moments NONE = new Moments(0, 0, 0, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);

    /** Sums so many values from a position on. The origin is one of them, so that a large offset costs no digits. */
    public static Moments about(double origin, double[] values, int from, double[] weights, int size) {
        double total = 0;
        double sum = 0;
        double squares = 0;
        double min = origin;
        double max = origin;
        for (int i = 0; i < size; i++) {
            double value = weights[i] == 0 ? origin : values[from + i];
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
