package org.counterweight.bases;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.counterweight.algebra.Matrix;
import org.counterweight.bases.search.TermSearch;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Design;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Sieve;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.Sample;

/** The designs of one sample, each built once. */
final class TensorSieve implements Sieve {
    /** A rung above the lowest needs this many rows of the smallest arm for each term. */
    private static final int ROWS_PER_TERM = 10;
    /** A rung may cost this much, in rows times terms squared, ... */
    private static final double BUDGET = 1e10;
    /** ... or have this many times the lowest rung's terms, which always admits the squares. */
    private static final int GROWTH = 2;
    /** No rung this small is left out for its cost. */
    private static final int ALWAYS_AFFORDABLE = 30;

    private static final Shape MAIN_EFFECTS = new Shape(1, 1);
    private static final List<Shape> STEPWISE = List.of(new Shape(2, 1), new Shape(2, 2), new Shape(3, 2));
    private static final List<Shape> COMPLETE = List.of(new Shape(2, 2), new Shape(3, 3));

    private final Sample sample;
    private final Expansion expansion;
    private final Map<Shape, Design> listed = new HashMap<>();
    private final Map<Shape, Terms> built = new HashMap<>();

    TensorSieve(Sample sample, Expansion expansion) {
        this.sample = sample;
        this.expansion = expansion;
    }

    /** The unmultiplied columns are in no product. */
    private record Shape(int degree, int productDegree, Set<String> unmultiplied) {
        Shape(int degree, int productDegree) {
            this(degree, productDegree, Set.of());
        }

        Shape sparing(Set<String> columns) {
            return productDegree == 1 ? this : new Shape(degree, productDegree, columns);
        }
    }

    @Override
    public synchronized Terms terms(int degree, boolean interactions) {
        Shape shape = new Shape(degree, interactions ? degree : 1);
        expansion(degree, interactions);
        Terms terms = build(shape);
        if (terms.size() >= sample.size()) {
            throw new InputException("The covariates make "
                    + Phrases.count(list(shape).size(), "term") + " at degree " + degree + ", too many for "
                    + Phrases.count(sample.size(), "row") + ". " + remedy(degree, interactions));
        }
        return terms;
    }

    @Override
    public synchronized Design expansion(int degree, boolean interactions) {
        Design design = list(new Shape(degree, interactions ? degree : 1));
        if (design.size() > expansion.mostTerms()) {
            throw new InputException("The covariates make more than " + Phrases.count(Matrix.MOST_DENSE, "term")
                    + " at degree " + degree + ", beside the levels of the largest category. That is the limit. "
                    + remedy(degree, interactions));
        }
        return design;
    }

    private static String remedy(int degree, boolean interactions) {
        return "Use fewer covariates" + (degree > 1 ? ", a lower --degree" : "")
                + (degree > 1 && interactions ? ", or no --interactions." : ".");
    }

    @Override
    public Terms leading(int count, int leastDegree, boolean interactions) {
        TensorSieve byName = new TensorSieve(sample, expansion.sortedByName());
        Terms terms = byName.terms(leastDegree, interactions);
        for (int degree = leastDegree + 1; terms.size() < count; degree++) {
            Terms more = byName.terms(degree, interactions);
            if (more.size() <= terms.size()) {
                break;
            }
            terms = more;
        }
        return new Terms(
                "the first of " + terms.description(),
                terms.design().slice(0, Math.min(count, terms.size())),
                terms.aliased());
    }

    @Override
    public synchronized List<Terms> ladder(boolean interactions, long smallestArm) {
        List<Terms> rungs = new ArrayList<>(List.of(terms(1, false)));
        Map<String, Long> manyLevels = expansion.manyLevels();
        // Levels are summed by code, so they add nothing to a row's cost.
        long coded = manyLevels.values().stream().mapToLong(Long::longValue).sum();
        double affordable = coded
                + Math.max(Math.sqrt(BUDGET / (double) sample.size()), (double)
                        Math.max(ALWAYS_AFFORDABLE, GROWTH * (list(MAIN_EFFECTS).size() - coded)));
        for (Shape shape : interactions
                ? COMPLETE
                : STEPWISE.stream()
                        .map(step -> step.sparing(manyLevels.keySet()))
                        .toList()) {
            int listedSize = list(shape).size();
            if (listedSize > Math.min(affordable, (double) expansion.mostTerms())
                    || (long) listedSize * ROWS_PER_TERM > smallestArm) {
                break;
            }
            Terms rung = build(shape);
            if (rung.size() > rungs.get(rungs.size() - 1).size()) {
                rungs.add(rung);
            }
        }
        return List.copyOf(rungs);
    }

    @Override
    public Terms independent(String description, Design design) {
        return Orthonormaliser.independent(sample, description, design, expansion.isStandardised(design));
    }

    private Design list(Shape shape) {
        return listed.computeIfAbsent(shape, key -> expansion.design(key.degree, key.productDegree, key.unmultiplied));
    }

    private Terms build(Shape shape) {
        return built.computeIfAbsent(shape, key -> independent(describe(key), list(key)));
    }

    private String describe(Shape shape) {
        if (list(shape).size() == 1) {
            return "constant";
        }
        boolean products = shape.productDegree > 1
                && list(shape).size() > list(new Shape(shape.degree, 1)).size();
        String own = shape.degree == 1 ? "main effects" : "degree " + shape.degree;
        return own
                + (!products ? "" : shape.productDegree == 2 ? " with pairwise products" : " with all products")
                + (products && !shape.unmultiplied.isEmpty()
                        ? " except by "
                                + Phrases.list(
                                        shape.unmultiplied.stream().sorted().toList())
                        : "");
    }

    @Override
    public Design ofDegree(int degree) {
        return expansion.sortedByName().exactly(degree);
    }

    @Override
    public Findings find(Task task, Search search) {
        return new TermSearch(task, this, search);
    }
}
