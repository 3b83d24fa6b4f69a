package org.counterweight.bases;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/**
 * Exact unweighted quantiles by passes. Each pass makes a histogram of the interval known to hold an order statistic
 * and narrows it to one bin, so no executor has to sort or collect rows.
 */
final class Quantiles {
    private static final int BINS = 256;

    private Quantiles() {}

    /** Returns the quantiles at 1 / (count + 1), ..., count / (count + 1), interpolated between order statistics. */
    static double[] equallySpaced(Sample sample, Expr value, Summary range, int count) {
        long last = sample.size() - 1;
        List<Search> searches = new ArrayList<>();
        for (int k = 1; k <= count; k++) {
            long rank = last * k / (count + 1);
            searches.add(new Search(rank, range.min(), range.max()));
            searches.add(new Search(Math.min(last, rank + 1), range.min(), range.max()));
        }
        while (searches.stream().anyMatch(search -> search.low < search.high)) {
            Histogram[] histograms = sample.run(new HistogramPass(value, List.copyOf(searches)));
            for (int k = 0; k < histograms.length; k++) {
                searches.set(k, histograms[k].narrow(searches.get(k).rank));
            }
        }
        double[] quantiles = new double[count];
        for (int k = 0; k < count; k++) {
            double below = searches.get(2 * k).low;
            double share = last * (k + 1) % (count + 1) / (count + 1.0);
            quantiles[k] = below + share * (searches.get(2 * k + 1).low - below);
        }
        return quantiles;
    }

    /** The value sought has this rank, from 0, among those from low to high. */
    private record Search(long rank, double low, double high) implements Serializable {}

    private record HistogramPass(Expr value, List<Search> searches) implements Pass<Histogram[]> {
        @Override
        public Histogram[] over(RowBlock block) {
            double[] values = block.values(value);
            Histogram[] histograms = new Histogram[searches.size()];
            for (int k = 0; k < histograms.length; k++) {
                Search search = searches.get(k);
                histograms[k] = new Histogram();
                for (int i = 0; i < block.size(); i++) {
                    double x = values[i];
                    if (x >= search.low && x <= search.high) {
                        double share = x == search.low ? 0 : (x - search.low) / (search.high - search.low);
                        histograms[k].add(Math.min(BINS - 1, (int) (BINS * share)), 1, x, x);
                    }
                }
            }
            return histograms;
        }

        @Override
        public Histogram[] merge(Histogram[] earlier, Histogram[] later) {
            for (int k = 0; k < earlier.length; k++) {
                for (int bin = 0; bin < BINS; bin++) {
                    earlier[k].add(bin, later[k].counts[bin], later[k].lows[bin], later[k].highs[bin]);
                }
            }
            return earlier;
        }
    }

    private static final class Histogram implements Serializable {
        private final long[] counts = new long[BINS];
        private final double[] lows = new double[BINS];
        private final double[] highs = new double[BINS];

        void add(int bin, long count, double low, double high) {
            if (count > 0) {
                lows[bin] = counts[bin] == 0 ? low : Math.min(low, lows[bin]);
                highs[bin] = counts[bin] == 0 ? high : Math.max(high, highs[bin]);
                counts[bin] += count;
            }
        }

        Search narrow(long rank) {
            int bin = 0;
            long within = rank;
            while (within >= counts[bin]) {
                within -= counts[bin++];
            }
            return new Search(within, lows[bin], highs[bin]);
        }
    }
}
