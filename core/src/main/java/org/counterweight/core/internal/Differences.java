package org.counterweight.core.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.result.Balance;
import org.counterweight.core.rows.Batch;

/** The covariates' standardised differences between weighted arms, as the balance table shows them. */
public final class Differences {
    private Differences() {}

    /**
     * Asks a batch for them.
     *
     * @param weight the weighting's, bound to its coefficients
     * @param design the constant, and then standardised covariates
     */
    public static Supplier<List<Balance.Difference>> of(Batch batch, Weighting weighting, Expr weight, Design design) {
        List<Arm> arms = weighting.arms().all();
        List<Batch.Total> plain =
                arms.stream().map(arm -> batch.sum(arm.indicator(), design)).toList();
        List<Batch.Total> squared =
                arms.stream().map(arm -> batch.squares(arm.indicator(), design)).toList();
        List<Batch.Total> weighted = arms.stream()
                .map(arm -> batch.sum(weight.when(arm.indicator()), design))
                .toList();
        return () -> {
            List<double[]> before = means(plain);
            List<double[]> squares = means(squared);
            List<double[]> after = means(weighted);
            return IntStream.range(1, design.size())
                    .mapToObj(j -> {
                        double variance = weighting
                                .focal()
                                .map(focal -> IntStream.of(arms.indexOf(focal)))
                                .orElseGet(() -> IntStream.range(0, arms.size()))
                                .mapToDouble(arm -> squares.get(arm)[j] - before.get(arm)[j] * before.get(arm)[j])
                                .average()
                                .orElseThrow();
                        // Where that is zero, the whole sample's variance serves, and in these units it is 1.
                        double unit = variance > 1e-12 ? Math.sqrt(variance) : 1;
                        return new Balance.Difference(
                                design.names().get(j), widest(before, j) / unit, widest(after, j) / unit);
                    })
                    .toList();
        };
    }

    private static List<double[]> means(List<Batch.Total> totals) {
        return totals.stream()
                .map(Batch.Total::vector)
                .map(sums -> Arrays.stream(sums).map(sum -> sum / sums[0]).toArray())
                .toList();
    }

    /** Returns the difference from the first arm's mean that is largest in size. */
    private static double widest(List<double[]> means, int term) {
        return means.stream()
                .skip(1)
                .map(arm -> arm[term] - means.get(0)[term])
                .max(Comparator.comparingDouble(Math::abs))
                .orElseThrow();
    }
}
