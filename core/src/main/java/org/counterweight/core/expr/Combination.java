package org.counterweight.core.expr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.counterweight.algebra.Loops;
import org.counterweight.core.internal.Compact;
import org.counterweight.core.internal.Memo;

/** A linear combination with known coefficients: what an {@link Index} becomes once its parameter has a value. */
final class Combination extends Expr {
    /** So many terms cost far more to fetch than their sum does to keep. */
    private static final int MANY = 16;

    private final double[] coefficients;

    private Combination(double[] coefficients, List<Expr> terms) {
        super(terms);
        this.coefficients = coefficients;
    }

    static Expr of(double[] coefficients, List<Expr> terms) {
        if (coefficients.length != terms.size()) {
            throw new IllegalArgumentException(coefficients.length + " coefficients for " + terms.size() + " terms");
        }
        double[] used = new double[coefficients.length];
        List<Expr> usedTerms = new ArrayList<>();
        for (int j = 0; j < coefficients.length; j++) {
            if (coefficients[j] != 0 && !terms.get(j).isZero()) {
                used[usedTerms.size()] = coefficients[j];
                usedTerms.add(terms.get(j));
            }
        }
        if (usedTerms.stream().anyMatch(term -> term.level() != null)) {
            Compact compact = Expr.compact(usedTerms);
            if (!compact.families().isEmpty()) {
                return Families.combination(compact, Arrays.copyOf(used, usedTerms.size()));
            }
        }
        return switch (usedTerms.size()) {
            case 0 -> zero();
            case 1 -> usedTerms.get(0).times(used[0]);
            default -> new Combination(Arrays.copyOf(used, usedTerms.size()), usedTerms);
        };
    }

    /** A solver's last trial leaves its index in the memo, and the passes at the solution may then need none of the terms. */
    @Override
    double[] compute(RowBlock block) {
        Memo memo = coefficients.length >= MANY ? block.takeMemo() : null;
        double[] out = block.filled(0);
        if (memo == null || !memo.recall(this::isSame, out)) {
            Loops.addCombination(coefficients, block.values(arguments()), out, block.size());
            if (memo != null) {
                memo.keep(this, out, block.size());
            }
        }
        return out;
    }

    private boolean isSame(Object formula) {
        return formula instanceof Combination other
                && Arrays.equals(coefficients, other.coefficients)
                && arguments().equals(other.arguments());
    }

    @Override
    Expr on(List<Expr> replacements) {
        return of(coefficients, replacements);
    }

    @Override
    Expr chain(int position, Expr inner) {
        return inner.times(coefficients[position]);
    }

    @Override
    int degree(Predicate<Index> unknown) {
        return arguments().stream()
                .mapToInt(term -> term.degreeIn(unknown))
                .max()
                .orElse(0);
    }

    double coefficient(int position) {
        return coefficients[position];
    }
}
