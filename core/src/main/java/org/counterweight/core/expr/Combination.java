package org.counterweight.core.expr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
/** A linear combination with known coefficients: what an {@link Index} becomes once its parameter has a value. */
final class Combination extends Expr {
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
        return switch (usedTerms.size()) {
            case 0 -> ZERO;
            case 1 -> usedTerms.get(0).times(used[0]);
            default -> new Combination(Arrays.copyOf(used, usedTerms.size()), usedTerms);
        };
    }

    @Override
    double[] compute(RowBlock block) {
        double[][] terms = block.values(arguments());
        double[] out = block.filled(0);
        int j = 0;
        for (; j + 4 <= terms.length; j += 4) {
            addFour(terms, j, out, block.size());
        }
        for (; j < terms.length; j++) {
            addOne(coefficients[j], terms[j], out, block.size());
        }
        return out;
    }

    private void addFour(double[][] terms, int first, double[] out, int size) {
        double[] x0 = terms[first];
        double[] x1 = terms[first + 1];
        double[] x2 = terms[first + 2];
        double[] x3 = terms[first + 3];
        double c0 = coefficients[first];
        double c1 = coefficients[first + 1];
        double c2 = coefficients[first + 2];
        double c3 = coefficients[first + 3];
        for (int i = 0; i < size; i++) {
            out[i] += (c0 * x0[i] + c1 * x1[i]) + (c2 * x2[i] + c3 * x3[i]);
        }
    }

    private static void addOne(double coefficient, double[] x, double[] out, int size) {
        for (int i = 0; i < size; i++) {
            out[i] += coefficient * x[i];
        }
    }

    @Override
    Expr on(List<Expr> replacements) {
        return of(coefficients, replacements);
    }

    @Override
    Expr chain(int position, Expr inner) {
        return inner.times(coefficients[position]);
    }
}
