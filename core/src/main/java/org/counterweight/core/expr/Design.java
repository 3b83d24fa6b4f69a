package org.counterweight.core.expr;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.internal.Compact;
import org.counterweight.core.math.OrderedCholesky;
import org.jspecify.annotations.Nullable;

/** Named terms: the columns of a design matrix that is never stored. Terms are formulas of the data alone. */
public final class Design implements Serializable {
    /** The design whose only term is 1. */
    public static final Design CONSTANT = of(List.of("1"), List.of(Expr.one()));

    private final List<String> names;
    private final List<Expr> terms;
    private transient volatile @Nullable Compact compact;

    private Design(List<String> names, List<Expr> terms) {
        this.names = names;
        this.terms = terms;
    }

    public static Design of(List<String> names, List<Expr> terms) {
        if (names.size() != terms.size()) {
            throw new IllegalArgumentException(names.size() + " names for " + terms.size() + " terms");
        }
        if (terms.stream().anyMatch(Expr::hasIndex)) {
            throw new IllegalArgumentException(
                    "A term cannot depend on a parameter. Move that factor to the residual.");
        }
        return new Design(List.copyOf(names), List.copyOf(terms));
    }

    public int size() {
        return terms.size();
    }

    public List<String> names() {
        return names;
    }

    public List<Expr> terms() {
        return terms;
    }

    /** Returns the terms as passes sum them. */
    public Compact compact() {
        Compact known = compact;
        if (known == null) {
            known = Expr.compact(terms);
            compact = known;
        }
        return known;
    }

    /** Returns the terms' {@link Expr#combination}. */
    public Expr combination(double[] coefficients) {
        return size() > Compact.LARGE
                        && coefficients.length == size()
                        && !compact().families().isEmpty()
                        && Arrays.stream(coefficients)
                                        .filter(value -> value != 0)
                                        .count()
                                > Compact.LARGE
                ? Families.combination(compact(), coefficients)
                : Expr.combination(coefficients, terms);
    }

    /** Returns {@code u'A^-1 u} in each row, for these terms u and a factored A. */
    public Expr quadraticForm(OrderedCholesky factor) {
        List<Expr> parts = new ArrayList<>();
        DoubleStream.Builder scales = DoubleStream.builder();
        double[] alone = new double[size()];
        for (int j = 0; j < size(); j++) {
            if (factor.keeps(j) && factor.standsAlone(j)) {
                alone[j] = 1 / Math.sqrt(factor.remainder(j));
            } else if (factor.keeps(j)) {
                parts.add(combination(factor.remainderCoefficients(j)).squared());
                scales.add(1 / factor.remainder(j));
            }
        }
        // A row has one level, so the square of the levels' sum is the sum of their squares.
        return Expr.combination(scales.build().toArray(), parts)
                .plus(combination(alone).squared());
    }

    /** Returns a design with one more term at the end. */
    public Design with(String name, Expr term) {
        return with(of(List.of(name), List.of(term)));
    }

    /** Returns a design with another's terms at the end. */
    public Design with(Design more) {
        return new Design(
                Stream.concat(names.stream(), more.names.stream()).toList(),
                Stream.concat(terms.stream(), more.terms.stream()).toList());
    }

    /** Returns a design with each term changed, under the same names. */
    public Design map(UnaryOperator<Expr> change) {
        return of(names, terms.stream().map(change).toList());
    }

    /** Returns the terms from one position up to another. */
    public Design slice(int from, int to) {
        return of(names.subList(from, to), terms.subList(from, to));
    }

    /** Returns the terms at the positions that pass a test, or this very design if all do. */
    public Design select(IntPredicate kept) {
        List<Integer> positions =
                IntStream.range(0, size()).filter(kept).boxed().toList();
        return positions.size() == size()
                ? this
                : new Design(
                        positions.stream().map(names::get).toList(),
                        positions.stream().map(terms::get).toList());
    }

    /** Returns the product of each term with each of another design's, whose terms vary slowest. */
    public Design times(Design other) {
        List<String> productNames = new ArrayList<>();
        List<Expr> products = new ArrayList<>();
        for (int k = 0; k < other.size(); k++) {
            for (int j = 0; j < size(); j++) {
                String left = names.get(j);
                String right = other.names.get(k);
                productNames.add(left.equals("1") ? right : right.equals("1") ? left : left + ":" + right);
                products.add(terms.get(j).times(other.terms.get(k)));
            }
        }
        return of(productNames, products);
    }
}
