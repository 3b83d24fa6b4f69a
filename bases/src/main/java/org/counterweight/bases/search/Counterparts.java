package org.counterweight.bases.search;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Search;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * The found terms that depend on earlier ones within a reweighted arm. Each marks rows for which that arm has no counterparts, so no
 * weights can balance it.
 */
final class Counterparts {
    private static final double DEPENDENT = 1e-9;

    /** A region is worth a warning if the arm's share of it would be this many rows. Chance alone empties smaller ones. */
    private static final double EXPECTED = 7;

    private final Sample sample;
    private final Spelling spelling;
    private final Expr target;
    private final BitSet lacking = new BitSet();
    private final List<Warning> warnings = new ArrayList<>();

    private record Region(String name, Expr rows, double share) {}

    /** The design ends with a term for each product. */
    Counterparts(
            Sample sample, Sample searched, Search search, Design design, List<Product> products, Spelling spelling) {
        this.sample = sample;
        this.spelling = spelling;
        target = search.focal().map(Arm::indicator).orElse(Expr.one());
        List<Arm> arms = search.arms().stream()
                .flatMap(split -> split.all().stream())
                .filter(arm -> !search.focal().equals(Optional.of(arm)))
                .toList();
        int first = design.size() - products.size();
        // What is independent in some of the rows is so in all.
        if (products.isEmpty()
                || factors(searched, arms, design).stream()
                        .allMatch(
                                factor -> IntStream.range(first, design.size()).allMatch(factor::keeps))) {
            return;
        }
        List<OrderedCholesky> factors = factors(sample, arms, design);
        for (int a = 0; a < arms.size(); a++) {
            List<Region> regions = new ArrayList<>();
            for (int j = 0; j < products.size(); j++) {
                if (!factors.get(a).keeps(first + j)) {
                    lacking.set(j);
                    regions.add(region(
                            arms.get(a),
                            products.get(j),
                            Expr.combination(factors.get(a).remainderCoefficients(first + j), design.terms())));
                }
            }
            warn(arms.get(a), regions);
        }
    }

    private static List<OrderedCholesky> factors(Sample sample, List<Arm> arms, Design design) {
        Batch batch = sample.batch();
        List<Batch.Total> grams = arms.stream()
                .map(arm -> batch.crossProduct(design, arm.indicator(), design))
                .toList();
        return grams.stream()
                .map(gram -> OrderedCholesky.of(gram.matrix(), DEPENDENT))
                .toList();
    }

    /** Returns the largest of the cells that a product's knots make in which the arm has no row, or else the rows that its remainder marks. */
    private Region region(Arm arm, Product product, Expr remainder) {
        List<Product> cells = product.cells();
        Design members = Design.of(
                        cells.stream().map(spelling::condition).toList(),
                        cells.stream().map(Product::formula).toList())
                .with(
                        "the rows that " + spelling.name(product) + " sets apart",
                        remainder.squared().exceeds(Expr.constant(1e-8)));
        Batch batch = sample.batch();
        Batch.Total own = batch.sum(arm.indicator(), members);
        Batch.Total whole = batch.sum(target);
        double[] wanted = batch.sum(target, members).vector();
        int last = cells.size();
        int best = IntStream.range(0, last)
                .filter(cell -> own.vector()[cell] == 0 && wanted[cell] > 0 && wanted[last] > 0)
                .boxed()
                .max(Comparator.comparingDouble(cell -> wanted[cell]))
                .orElse(last);
        return new Region(
                (best == last ? "" : "the rows with ") + members.names().get(best),
                members.terms().get(best),
                wanted[best] / whole.scalar());
    }

    private void warn(Arm arm, List<Region> regions) {
        List<Region> sizeable = regions.stream()
                .filter(region -> region.share * (double) arm.rows() >= EXPECTED)
                .sorted(Comparator.comparingDouble(Region::share).reversed())
                .toList();
        if (sizeable.isEmpty()) {
            return;
        }
        Expr any = sizeable.stream().map(Region::rows).reduce(Expr.zero(), Expr::plus);
        warnings.add(new Warning(
                "poor-overlap",
                "None of " + arm.description() + " is among "
                        + Phrases.list(
                                sizeable.stream().map(Region::name).distinct().toList()) + ", which are "
                        + Phrases.percent(sample.sum(any.exceeds(Expr.zero()).when(target)) / sample.sum(target))
                        + " of the target. What that arm's outcome would be there is extrapolated from other rows, which the data"
                        + " cannot check. Leave those rows out with --where."));
    }

    /** Returns whether the product at a position is such a term. */
    boolean lacks(int product) {
        return lacking.get(product);
    }

    List<Warning> warnings() {
        return List.copyOf(warnings);
    }
}
