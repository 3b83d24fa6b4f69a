package org.counterweight.passes;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.algebra.Moments;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.internal.Compact;
import org.counterweight.core.rows.Pass;
import org.counterweight.core.rows.Summary;

/** Computes means, spreads and ranges. Each block sums about one of its own values, so a large offset costs no digits. */
record SummaryPass(Expr weight, Design formulas) implements Pass<SummaryPass.Sums> {
    /** The dense formulas' moments, and for each family of indicators the weight at each code. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Sums(Moments[] dense, ByCode[] byCode) implements Serializable {}

    /** An indicator's multiple has no summary that follows from sums by code, so it is hidden in a function of itself. */
    static SummaryPass of(Expr weight, List<Expr> formulas) {
        Compact compact = Expr.compact(formulas);
        return new SummaryPass(
                weight,
                Design.of(
                        Collections.nCopies(formulas.size(), ""),
                        IntStream.range(0, formulas.size())
                                .mapToObj(j -> compact.places().get(j).isDense()
                                                || compact.families()
                                                        .get(compact.places()
                                                                .get(j)
                                                                .family())
                                                        .multiplier()
                                                        .equals(Expr.one())
                                        ? formulas.get(j)
                                        : Expr.of(same -> same[0], formulas.get(j)))
                                .toList()));
    }

    @Override
    public Sums over(RowBlock block) {
        double[] weights = block.values(weight);
        int heaviest = heaviest(weights, block.size());
        Compact compact = formulas.compact();
        Moments[] moments = new Moments[compact.dense().size()];
        Arrays.fill(moments, Moments.NONE);
        double[][] columns = weights[heaviest] == 0 ? new double[0][] : block.values(compact.dense());
        for (int j = 0; j < columns.length; j++) {
            moments[j] = Moments.about(columns[j][heaviest], columns[j], weights, block.size());
        }
        ByCode[] byCode = new ByCode[compact.families().size()];
        for (int g = 0; g < byCode.length; g++) {
            Compact.Family family = compact.families().get(g);
            byCode[g] =
                    ByCode.of(Scatter.codes(family.code(), block), family.codes(), weights, block.values(Expr.one()));
        }
        return new Sums(moments, byCode);
    }

    List<Summary> summaries(Sums sums) {
        double[][] byCode =
                Arrays.stream(sums.byCode).map(family -> family.sums()[0]).toArray(double[][]::new);
        double[] totals = Arrays.stream(byCode)
                .mapToDouble(weights -> Arrays.stream(weights).sum())
                .toArray();
        long[] seen = Arrays.stream(byCode)
                .mapToLong(weights ->
                        Arrays.stream(weights).filter(sum -> sum != 0).count())
                .toArray();
        return formulas.compact().places().stream()
                .map(place -> {
                    if (place.isDense() || seen[place.family()] == 0) {
                        return sums.dense[place.dense()];
                    }
                    double own = byCode[place.family()][place.code()];
                    Moments on = new Moments(own, place.on(), 0, place.on(), place.on());
                    // The others' weight is never rounded to nothing, as that would make the formula a constant.
                    double rest = own != 0 && seen[place.family()] == 1
                            ? 0
                            : Math.max(Double.MIN_NORMAL, totals[place.family()] - own);
                    return new Moments(rest, place.off(), 0, place.off(), place.off()).plus(on);
                })
                .map(all -> new Summary(all.mean(), all.deviation(), all.min(), all.max()))
                .toList();
    }

    private static int heaviest(double[] weights, int size) {
        int heaviest = 0;
        for (int i = 1; i < size; i++) {
            heaviest = weights[i] > weights[heaviest] ? i : heaviest;
        }
        return heaviest;
    }

    @Override
    public Sums merge(Sums earlier, Sums later) {
        for (int j = 0; j < earlier.dense.length; j++) {
            earlier.dense[j] = earlier.dense[j].plus(later.dense[j]);
        }
        ByCode.plus(earlier.byCode, later.byCode);
        return earlier;
    }

    @Override
    public int grain() {
        return ByCode.grain(formulas);
    }
}
