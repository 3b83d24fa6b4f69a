package org.counterweight.bases;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * Drops a design's dependent terms, in order, and leaves the rest well conditioned.
 *
 * <p>The work is done on the Gram matrix, so the data are not transformed. A Gram matrix squares the condition number,
 * though, and cannot tell a nearly dependent term from a dependent one. Such a term is replaced by its remainder after
 * the earlier terms, computed on the data, and judged again in another pass. The span stays the same.
 */
final class Orthonormaliser {
    /** A term that keeps less than this share of its sum of squares is replaced by its remainder. */
    private static final double CLOSE = 1e-4;
    /** A term that keeps less than this share is dependent: 1e-7 of its length, as in R's {@code lm}. */
    private static final double DEPENDENT = 1e-14;

    private static final int THINNING = 64;
    private static final int THINNED_ROWS_PER_TERM = 50;

    private Orthonormaliser() {}

    /**
     * A term on its way through the passes.
     *
     * @param origin the mean square that the original term would have on this one's scale, or 0 before the first pass
     */
    private record Candidate(String name, Expr value, double origin) {}

    /** Terms that are known to have mean square 1 need no pass to say so. */
    static Terms independent(Sample sample, String description, Design design, boolean unit) {
        if (isClearlyIndependent(sample, design, unit)) {
            return new Terms(description, design, List.of());
        }
        List<Candidate> terms = IntStream.range(0, design.size())
                .mapToObj(
                        j -> new Candidate(design.names().get(j), design.terms().get(j), 0))
                .toList();
        Set<String> aliased = new HashSet<>();
        boolean settled = false;
        while (!settled && !terms.isEmpty()) {
            Design current = design(terms);
            List<Candidate> judged = terms;
            // What is left of a term may be rounding error, which must not explain any later term.
            Matrix gram = meanProducts(sample, current)
                    .withDiagonal((j, own) -> own <= DEPENDENT * judged.get(j).origin ? 0 : own);
            OrderedCholesky factor = OrderedCholesky.of(gram, CLOSE);
            List<Candidate> next = new ArrayList<>();
            settled = true;
            for (int j = 0; j < gram.height(); j++) {
                Candidate term = terms.get(j);
                double square = gram.get(j, j);
                if (square == 0) {
                    aliased.add(term.name);
                    continue;
                }
                Expr value = factor.keeps(j)
                        ? term.value
                        : Expr.combination(factor.remainderCoefficients(j), current.terms());
                double scale = isNearUnit(square) ? 1 : 1 / square;
                next.add(
                        new Candidate(term.name, value.times(Math.sqrt(scale)), scale * Math.max(term.origin, square)));
                settled &= factor.keeps(j);
            }
            terms = next;
        }
        return new Terms(
                description,
                design(terms),
                design.names().stream().filter(aliased::contains).distinct().toList());
    }

    /**
     * Spares a large sample its Gram matrix. A term's remainder on all rows is at least its remainder on some, so a thinned
     * sample can prove that every term would be kept as it is.
     */
    private static boolean isClearlyIndependent(Sample sample, Design design, boolean unit) {
        Optional<Sample> thinned = sample.thinnedAtMost(THINNING, (long) THINNED_ROWS_PER_TERM * design.size());
        if (thinned.isEmpty()) {
            return false;
        }
        double rows = (double) sample.size();
        double[] squares = unit
                ? DoubleStream.generate(() -> rows).limit(design.size()).toArray()
                : sample.batch().squares(Expr.one(), design).vector();
        OrderedCholesky factor = thinned.get().gram(design, Expr.one(), CLOSE);
        return IntStream.range(0, squares.length)
                .allMatch(j ->
                        factor.keeps(j) && factor.remainder(j) > CLOSE * squares[j] && isNearUnit(squares[j] / rows));
    }

    /** A term near unit size is not rescaled, which saves an operation in every later pass. */
    private static boolean isNearUnit(double meanSquare) {
        return meanSquare > 1e-3 && meanSquare < 1e3;
    }

    private static Matrix meanProducts(Sample sample, Design design) {
        Batch batch = sample.batch();
        Batch.Total weight = batch.sum(Expr.one());
        Matrix gram = batch.crossProduct(design, Expr.one(), design).sums();
        for (int j = 0; j < gram.height(); j++) {
            if (!Double.isFinite(gram.get(j, j))) {
                throw new InputException(
                        "The term " + Phrases.quote(design.names().get(j))
                                + " is too large to compute with. Rescale its column or lower --degree.");
            }
        }
        return gram.times(1 / weight.scalar());
    }

    private static Design design(List<Candidate> terms) {
        return Design.of(
                terms.stream().map(Candidate::name).toList(),
                terms.stream().map(Candidate::value).toList());
    }
}
