package org.counterweight.report;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.Collectors;
import org.counterweight.core.Phrases;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Inference.TestResult;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Interval.IntervalMethod;

/** How results' numbers are rounded for reading. */
public final class Figures {
    private static final String NONE = "none";

    private final int decimals;

    /** Rounds to the third significant digit of a standard error, so that an estimate and its interval line up. */
    public Figures(double estimate, double standardError) {
        double unit = Math.max(
                Double.isNaN(standardError) ? Math.abs(estimate) / 10 : standardError, 1e-8 * Math.abs(estimate));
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

    String error(double standardError) {
        return Double.isNaN(standardError) ? NONE : format(standardError);
    }

    String format(Interval interval) {
        return Double.isNaN(interval.lower()) ? NONE : format(interval.lower()) + " to " + format(interval.upper());
    }

    String format(List<Interval> set) {
        return set.isEmpty()
                ? "empty: no value fits all the instruments"
                : (set.size() > 1 && Double.isInfinite(set.get(0).lower()) ? "unbounded: " : "")
                        + set.stream().map(this::piece).collect(Collectors.joining(", or "));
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

    static String test(TestResult test) {
        if (Double.isNaN(test.pValue())) {
            return "the data are too few for a test";
        }
        String statistic = switch (test.kind()) {
            case CHI_SQUARE ->
                "chi-square " + Phrases.number(test.statistic()) + " on " + test.degreesOfFreedom() + " df";
            case F ->
                "Wald statistic " + Phrases.number(test.statistic()) + " on " + test.degreesOfFreedom() + " and "
                        + freedom(test.denominator()) + " df";
            case LARGEST_T ->
                "most extreme t statistic " + Phrases.number(Math.sqrt(test.statistic())) + " on "
                        + freedom(test.denominator()) + " df";
        };
        return statistic + ", p " + (test.pValue() < 0.0001 ? "" : "= ") + pValue(test.pValue());
    }

    static String freedom(double degrees) {
        return degrees >= 100 || Math.abs(degrees - Math.rint(degrees)) < 0.05
                ? Phrases.count(Math.round(degrees))
                : fixed(degrees, 1);
    }

    /** Returns an estimate's standard error, with the variance that gave it and any degrees of freedom. */
    static String error(Estimate estimate) {
        double degrees = estimate.degreesOfFreedom();
        return estimate.intervalMethod() == IntervalMethod.NONE
                ? NONE
                : of(estimate).format(estimate.standardError()) + "   ("
                        + estimate.provenance().options().get("variance")
                        + (Double.isFinite(degrees)
                                ? ", " + freedom(degrees) + (freedom(degrees).equals("1") ? " degree" : " degrees")
                                        + " of freedom"
                                : "")
                        + ")";
    }

    /** Returns an estimate's confidence set, with its method where that is not the usual one. */
    static String set(Estimate estimate) {
        return of(estimate).format(estimate.confidenceSet())
                + switch (estimate.intervalMethod()) {
                    case SCORE -> "   (from each arm's Wilson limits)";
                    case ANDERSON_RUBIN -> "   (Anderson-Rubin)";
                    case WALD, PERCENTILE, NONE -> "";
                };
    }
}
