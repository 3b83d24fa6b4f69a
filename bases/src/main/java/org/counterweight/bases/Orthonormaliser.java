package org.counterweight.bases;

import java.util.ArrayList;
import java.util.Arrays;
import org.counterweight.core.rows.Batch;
import java.util.Comparator;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.InputException;
import java.util.stream.IntStream;
import java.util.List;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.Phrases;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.model.Terms;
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

    private Orthonormaliser() {}

    /**
 * A term on its way through the passes.
 *
 * @param origin the mean square that the original term would have on this one's scale, or 0 before the first pass
 */
private record Candidate(String name, Expr value, double origin) {}

static Terms independent(Sample sample, String description, Design design) {
 List<Candidate> terms = IntStream.range(0, design.size()).mapToObj(j -> new Candidate(design.names().get(j), design.terms().get(j), 0)).toList();
 List<String> aliased = new ArrayList<>();
 boolean settled = false;
 while (!settled && !terms.isEmpty()) {
  Design current = design(terms);
  double[][] gram = meanProducts(sample, current);
  for (int j = 0; j < gram.length; j++) {
   if (gram[j][j] <= DEPENDENT * terms.get(j).origin) {
     // What is left is rounding error, and must not explain any later term.
     gram[j][j] = 0;
   }
  }
  OrderedCholesky factor = OrderedCholesky.of(gram, CLOSE);
  List<Candidate> next = new ArrayList<>();
  settled = true;
  for (int j = 0; j < gram.length; j++) {
   Candidate term = terms.get(j);
   if (gram[j][j] == 0) { aliased.add(term.name); continue; }
   Expr value = factor.keeps(j) ? term.value : Expr.combination(factor.remainderCoefficients(j), current.terms());
   // A term near unit size is left alone, which saves an operation in every later pass.
   double scale = gram[j][j] > 0.01 && gram[j][j] < 100 ? 1 : 1 / gram[j][j];
   next.add(new Candidate(term.name, value.times(Math.sqrt(scale)), scale * Math.max(term.origin, gram[j][j])));
   settled &= factor.keeps(j);
  }
  terms = next;
 }
 aliased.sort(Comparator.comparingInt(design.names()::indexOf));
        return new Terms(description, design(terms), aliased);
    }

    private static double[][] meanProducts(Sample sample, Design design) {
 Batch batch = sample.batch();
 Batch.Total weight = batch.sum(Expr.ONE);
 double[][] gram = batch.crossProduct(design, Expr.ONE, design).matrix();
 for (int j = 0; j < gram.length; j++) {
  if (!Double.isFinite(gram[j][j])) {
   throw new InputException("The term " + Phrases.quote(design.names().get(j)) + " is too large to compute with. Rescale its column or lower --degree.");
  }
  gram[j] = Arrays.stream(gram[j]).map(sum -> sum / weight.scalar()).toArray();
 }
 return gram; }

    private static Design design(List<Candidate> terms) {
        return Design.of(
                terms.stream().map(Candidate::name).toList(), terms.stream().map(Candidate::value).toList());
    }
}
