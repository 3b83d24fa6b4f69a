package org.counterweight.solvers;

import java.util.Optional;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** A square system, scaled by rows and columns before it is factored, so that units do not decide what is singular. */
final class LinearSystem {
    private static final double SINGULAR = 1e-12;

    private final RealVector rowScales;
    private final RealVector columnScales;
    private final DecompositionSolver solver;

    private LinearSystem(RealVector rowScales, RealVector columnScales, DecompositionSolver solver) {
        this.rowScales = rowScales;
        this.columnScales = columnScales;
        this.solver = solver;
    }

    /** Factors a matrix; the result is empty if it is singular or not finite. */
    static Optional<LinearSystem> of(RealMatrix matrix) {
        int size = matrix.getRowDimension();
        RealMatrix scaled = matrix.copy();
        RealVector rowScales = new ArrayRealVector(size);
        RealVector columnScales = new ArrayRealVector(size);
        for (int j = 0; j < size; j++) {
            rowScales.setEntry(j, 1 / scaled.getRowVector(j).getLInfNorm());
            scaled.setRowVector(j, scaled.getRowVector(j).mapMultiply(rowScales.getEntry(j)));
        }
        for (int k = 0; k < size; k++) {
            columnScales.setEntry(k, 1 / scaled.getColumnVector(k).getLInfNorm());
            scaled.setColumnVector(k, scaled.getColumnVector(k).mapMultiply(columnScales.getEntry(k)));
        }
        DecompositionSolver solver = new LUDecomposition(scaled, SINGULAR).getSolver();
        return Double.isFinite(scaled.getFrobeniusNorm()) && solver.isNonSingular()
                ? Optional.of(new LinearSystem(rowScales, columnScales, solver))
                : Optional.empty();
    }

    double[] solve(double[] right) {
        return solver.solve(rowScales.ebeMultiply(new ArrayRealVector(right, false)))
                .ebeMultiply(columnScales)
                .toArray();
    }
}
