package org.counterweight.report;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.Collectors;
import org.counterweight.core.Phrases;
import org.counterweight.core.result.ChiSquare;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Interval;

/** How results' numbers are rounded for reading. */
public final class Figures {
    private final int decimals;

    /** Rounds to the third significant digit of a standard error, so that an estimate and its interval line up. */
    public Figures(double estimate, double standardError) {
        double unit = Math.max(standardError, 1e-8 * Math.abs(estimate));
        decimals = unit > 0 ? 2 - (int) Math.floor(Math.log10(unit)) : 0;
    }

    static Figures of(Estimate estimate) {
        return new Figures(estimate.value(), estimate.standardError());
    }

    public String format(double value) {
        return decimals > 9 || decimals < -9 || !Double.isFinite(value)
                ? Phrases.number(value)
                : fixed(value, Math.max(0, decimals));
    }

    String format(Interval interval) {
        return format(interval.lower()) + " to " + format(interval.upper());
    }

    String format(List<Interval> set) {
        return set.isEmpty()
                ? "empty: no value fits all the instruments"
                : set.stream().map(this::piece).collect(Collectors.joining(", or "));
    }

    private String piece(Interval piece) {
        if (Double.isInfinite(piece.lower())) {
            return Double.isInfinite(piece.upper()) ? "unbounded: any value" : "below " + format(piece.upper());
        }
        return Double.isInfinite(piece.upper()) ? "above " + format(piece.lower()) : format(piece);
    }

    public static String fixed(double value, int decimals) {
        return Double.isFinite(value)
                ? new BigDecimal(value)
                        .setScale(decimals, RoundingMode.HALF_EVEN)
                        .toPlainString()
                : Phrases.number(value);
    }

    static String pValue(double p) {
        return Double.isNaN(p) ? "" : p < 0.0001 ? "<0.0001" : fixed(p, p < 0.01 ? 4 : 3);
    }

    static String percent(double share) {
        return BigDecimal.valueOf(share).movePointRight(2).stripTrailingZeros().toPlainString() + "%";
    }

    static String test(ChiSquare test) {
        return "chi-square " + Phrases.number(test.statistic()) + " on " + test.degreesOfFreedom() + " df, p "
                + (test.pValue() < 0.0001 ? "" : "= ") + pValue(test.pValue());
    }
}
