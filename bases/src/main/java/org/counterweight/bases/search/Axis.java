package org.counterweight.bases.search;

import java.util.Arrays;
import java.util.Optional;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;

/**
 * One covariate on the rows that are searched, and its bins. It is centred at its median, scaled, and turned so that its longer tail is
 * the upper one, so nothing that is found depends on its units, offset or sign. Formulas may be saved, so no centre or knot in one is a value that a single row has.
 */
final class Axis {
    /** Rows are binned in blocks of so many, whose sums stay in cache. */
    static final int BLOCK = 512;

    static final int BINS = 16;

    private final int position;
    private final Covariate covariate;
    private final double centre;
    private final double unit;
    private final double[] values;
    private final double[] knots;
    private final double[] least;
    private final double[] greatest;
    private final double[] typicalSquares;
    private final boolean binary;

    /** For each block, its rows that are not at the centre, by bin. The centre's are the rest, and often most. */
    private final int[][] members;

    private final int[][] binEnds;

    /** Returns the axis at a position in the order of names, unless the covariate is constant in these rows. It takes over the array. */
    static Optional<Axis> of(int position, Covariate covariate, double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        return sorted[0] == sorted[sorted.length - 1]
                ? Optional.empty()
                : Optional.of(new Axis(position, covariate, values, sorted));
    }

    private Axis(int position, Covariate covariate, double[] values, double[] sorted) {
        this.position = position;
        this.covariate = covariate;
        this.values = values;
        int size = values.length;
        unit = signedDeviation(sorted);
        int middle = unit > 0 ? (size - 1) / 2 : size / 2;
        double next = sorted[unit > 0 ? middle + 1 : middle - 1];
        boolean lone =
                next != sorted[middle] && size > 2 && sorted[unit > 0 ? middle - 1 : middle + 1] != sorted[middle];
        centre = lone ? (sorted[middle] + next) / 2 : sorted[middle];
        double[] ordered = new double[size];
        for (int i = 0; i < size; i++) {
            values[i] = (values[i] - centre) / unit + 0.0;
            ordered[unit > 0 ? i : size - 1 - i] = (sorted[i] - centre) / unit + 0.0;
        }
        knots = knots(ordered);
        least = new double[knots.length + 1];
        greatest = Arrays.copyOf(knots, least.length);
        greatest[knots.length] = ordered[size - 1];
        typicalSquares = new double[least.length];
        for (int bin = 0, row = 0; bin < least.length; bin++) {
            least[bin] = ordered[row];
            row = describe(bin, ordered, row);
        }
        binary = least.length == 2 && !varies(0) && !varies(1);
        members = new int[(size + BLOCK - 1) / BLOCK][];
        binEnds = new int[members.length][];
        for (int block = 0; block < members.length; block++) {
            bin(block);
        }
    }

    private static double signedDeviation(double[] sorted) {
        double range = sorted[sorted.length - 1] - sorted[0];
        double mean = 0;
        for (double value : sorted) {
            mean += (value - sorted[0]) / range / sorted.length;
        }
        double squares = 0;
        double cubes = 0;
        for (double value : sorted) {
            double gap = (value - sorted[0]) / range - mean;
            squares += gap * gap;
            cubes += gap * gap * gap;
        }
        return (cubes < -1e-9 * squares ? -range : range) * Math.sqrt(squares / sorted.length);
    }

    /** Each bin takes an equal share of the rows that are left, so that a heap at one value costs no knots. */
    private static double[] knots(double[] ordered) {
        double[] knots = new double[BINS - 1];
        int count = 0;
        for (int from = 0; count < knots.length; ) {
            int first = from + Math.max(1, (ordered.length - from) / (BINS - count)) - 1;
            int last = first;
            while (first > from && ordered[first - 1] == ordered[last]) {
                first--;
            }
            int wanted = last;
            while (last + 1 < ordered.length && ordered[last + 1] == ordered[first]) {
                last++;
            }
            // A run of equal values goes to whichever side leaves the bin nearer its share.
            if (first > from && (last + 1 == ordered.length || wanted - first + 1 < last - wanted)) {
                last = first - 1;
            }
            if (last + 1 == ordered.length) {
                break;
            }
            knots[count++] = ordered[last];
            from = last + 1;
        }
        return Arrays.copyOf(knots, count);
    }

    /** Notes a bin's typical square, and returns where the next bin starts. */
    private int describe(int bin, double[] ordered, int from) {
        double squares = 0;
        double fourths = 0;
        int row = from;
        for (; row < ordered.length && ordered[row] <= greatest[bin]; row++) {
            double square = ordered[row] * ordered[row];
            squares += square;
            fourths += square * square;
        }
        typicalSquares[bin] = squares == 0 ? 0 : fourths / squares;
        return row;
    }

    /** Returns {@code sum[x^4] / sum[x^2]} in a bin, which stands for that ratio under any parent's weights. */
    double typicalSquare(int bin) {
        return typicalSquares[bin];
    }

    /** Returns whether a bin has more than one value. */
    boolean varies(int bin) {
        return least[bin] < greatest[bin];
    }

    double greatest(int bin) {
        return greatest[bin];
    }

    private void bin(int block) {
        int from = block * BLOCK;
        int[] bins = new int[Math.min(BLOCK, values.length - from)];
        int[] ends = new int[knots.length + 2];
        Sweeps.bins(bins, values, from, knots);
        for (int bin : bins) {
            ends[bin + 1]++;
        }
        ends[0] = 0;
        for (int bin = 1; bin < ends.length; bin++) {
            ends[bin] += ends[bin - 1];
        }
        members[block] = new int[ends[knots.length + 1]];
        for (int i = 0; i < bins.length; i++) {
            if (bins[i] >= 0) {
                members[block][ends[bins[i]]++] = i;
            }
        }
        binEnds[block] = ends;
    }

    /** Returns the number of knots below a value. */
    int binOf(double value) {
        return Sweeps.bin(value, knots);
    }

    boolean isShared(double value) {
        return Arrays.stream(values).filter(other -> other == value).limit(2).count() > 1;
    }

    /** Returns the least value above another. */
    double after(double value) {
        int bin = binOf(value);
        if (value == greatest[bin]) {
            return least[bin + 1];
        }
        double next = Double.POSITIVE_INFINITY;
        for (double other : values) {
            if (other < next && other > value) {
                next = other;
            }
        }
        return next;
    }

    int position() {
        return position;
    }

    Covariate covariate() {
        return covariate;
    }

    /** The array must not be changed, nor must the others. */
    double[] values() {
        return values;
    }

    /** Returns the greatest value in each bin but the last. */
    double[] knots() {
        return knots;
    }

    int[] members(int block) {
        return members[block];
    }

    int[] binEnds(int block) {
        return binEnds[block];
    }

    boolean isBinary() {
        return binary;
    }

    /** Returns whether it runs against the covariate. */
    boolean isTurned() {
        return unit < 0;
    }

    /** Returns a value in the covariate's own units. */
    double restated(double value) {
        return centre + unit * value;
    }

    /** Returns its value in any row. */
    Expr formula() {
        return covariate.value().standardised(centre, unit);
    }
}
