package org.counterweight.core.math;

/** What stands behind an {@link OrderedCholesky}, which says what each method means. */
sealed interface Factorisation permits BorderedCholesky, DenseCholesky {
    int size();

    boolean keeps(int column);

    default boolean standsAlone(int column) {
        return false;
    }

    double remainder(int column);

    double[] remainderCoefficients(int column);

    double[] column(int column);

    double[] solve(double[] b);

    double[] whiten(double[] b);

    double traceOfSolve(double[][] symmetric);
}
