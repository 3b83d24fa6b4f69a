package org.counterweight.bases.search;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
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
 * The regions of the target, marked by found terms, in which a reweighted arm has no rows. A term that then depends on earlier ones within
 * the arm cannot be balanced. One that does not would be fitted to the arm's other rows and carried into the region, which is sound only if
 * the outcome is known to follow it. Both kinds are left out.
 */
final class Counterparts {
    private static final double DEPENDENT = 1e-9;

    /** A region counts if the arm's share of it would be this many rows. Chance alone empties smaller ones. */
    private static final double EXPECTED = 7;

    private final Sample sample;
    private final Expr target;
    private final Formulas formulas = new Formulas();
    private final BitSet lacking = new BitSet();
    private final List<Warning> warnings = new ArrayList<>();

    private record Region(String name, Expr rows, double share) {}

    /**
     * @param design ends with a term for each product
     * @param needed how many of the products come first because they predict the outcome
     */
    Counterparts(
            Sample sample,
            SearchedRows drawn,
            Search search,
            Design design,
            List<Product> products,
            int needed,
            Spelling spelling) {
        this.sample = sample;
        Sample searched = drawn.sample();
        target = search.focal().map(Arm::indicator).orElse(Expr.one());
        List<Arm> arms = search.arms().stream()
                .flatMap(split -> split.all().stream())
                .filter(arm -> !products.isEmpty() && !search.focal().equals(Optional.of(arm)))
                .toList();
        List<Product> cells = products.stream()
                .flatMap(product -> product.cells().stream())
                .distinct()
                .toList();
        int first = design.size() - products.size();
        Map<Arm, List<Region>> regions = new LinkedHashMap<>();
        for (Arm arm : arms) {
            // What is full, or independent, in some of the rows is so in all.
            Map<Product, Double> empty =
                    empty(sample, arm, List.copyOf(empty(searched, arm, cells).keySet()));
            empty.entrySet().removeIf(cell -> cell.getValue() * size(drawn, arm, cell.getKey()) < EXPECTED);
            IntStream.range(needed, products.size())
                    .filter(j -> products.get(j).cells().stream().anyMatch(empty::containsKey))
                    .forEach(lacking::set);
            regions.put(
                    arm,
                    empty.keySet().stream()
                            .filter(cell -> empty.keySet().stream().noneMatch(cell::isWithin))
                            .map(cell -> new Region(
                                    "the rows with " + spelling.condition(cell),
                                    formulas.of(cell),
                                    empty.getOrDefault(cell, 0.0)))
                            .collect(Collectors.toCollection(ArrayList::new)));
        }
        regions.forEach((arm, own) -> {
            int[] left = IntStream.range(0, products.size())
                    .filter(j -> !lacking.get(j))
                    .toArray();
            Design kept = design.select(j -> j < first || !lacking.get(j - first));
            if (IntStream.range(first, kept.size()).allMatch(factor(searched, arm, kept)::keeps)) {
                return;
            }
            OrderedCholesky factor = factor(sample, arm, kept);
            for (int j = 0; j < left.length; j++) {
                lacking.set(left[j], !factor.keeps(first + j));
                if (lacking.get(left[j]) && own.isEmpty()) {
                    double size = size(drawn, arm, products.get(left[j]));
                    Expr rows = Expr.combination(factor.remainderCoefficients(first + j), kept.terms())
                            .squared()
                            .exceeds(Expr.constant(1e-8));
                    Optional.of(new Region(
                                    "the rows that " + kept.names().get(first + j) + " sets apart", rows, share(rows)))
                            .filter(region -> region.share * size >= EXPECTED)
                            .ifPresent(own::add);
                }
            }
        });
        regions.forEach(this::warn);
    }

    /** Returns the number of an arm's rows, or of its clusters if those are what a product sets apart. */
    private static double size(SearchedRows drawn, Arm arm, Product product) {
        Product shared = drawn.sharedPart(product);
        if (shared.shapes().isEmpty()) {
            return (double) arm.rows();
        }
        double[] members = drawn.collect(arm.indicator());
        return drawn.units(shared).orElseThrow().having(i -> members[i] != 0);
    }

    /** Returns the cells that have none of an arm's rows, with their shares of the target. */
    private Map<Product, Double> empty(Sample rows, Arm arm, List<Product> cells) {
        Map<Product, Double> empty = new LinkedHashMap<>();
        if (cells.isEmpty()) {
            return empty;
        }

        Design members = Design.of(
                Collections.nCopies(cells.size(), ""),
                cells.stream().map(formulas::of).toList());
        Batch batch = rows.batch();
        Batch.Total whole = batch.sum(target);
        Batch.Total wanted = batch.sum(target, members);
        double[] own = batch.sum(arm.indicator(), members).vector();
        double[] shares = wanted.vector();
        IntStream.range(0, own.length)
                .filter(cell -> own[cell] == 0 && shares[cell] > 0)
                .forEach(cell -> empty.put(cells.get(cell), shares[cell] / whole.scalar()));
        return empty;
    }

    private static OrderedCholesky factor(Sample rows, Arm arm, Design design) {
        return rows.gram(design, arm.indicator(), DEPENDENT);
    }

    private double share(Expr rows) {
        Batch batch = sample.batch();
        Batch.Total within = batch.sum(rows.when(target));
        Batch.Total whole = batch.sum(target);
        return within.scalar() / whole.scalar();
    }

    private void warn(Arm arm, List<Region> regions) {
        List<Region> sizeable = regions.stream()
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
                        + Phrases.percent(share(any.exceeds(Expr.zero())))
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
