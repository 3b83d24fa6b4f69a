package org.counterweight.algebra;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A system {@code [B R; C D]} in which B is block diagonal. It solves each block, and the border's {@code D - C B^-1 R}. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record BorderedSystem(Blocks blocks, List<DenseSystem> own, double[][] reduced, double[][] below, DenseSystem rest) {
    /** The rows of {@code B^-1 R} and the columns of C are listed block by block. */
    static Optional<BorderedSystem> of(Matrix matrix, double tolerance) {
        Blocks blocks = new Blocks(matrix);
        int width = blocks.borderColumns.length;
        List<DenseSystem> own = new ArrayList<>();
        double[][] reduced = new double[matrix.width() - width][width];
        double[][] below = new double[reduced.length][];
        for (int block = 0, at = 0; block < blocks.rows.size(); block++) {
            int[] rows = blocks.rows.get(block);
            int[] columns = blocks.columns.get(block);
            double[][] square = blocks.entries(rows, columns.length, true);
            Optional<DenseSystem> solved =
                    rows.length == columns.length ? DenseSystem.of(square, square, tolerance) : Optional.empty();
            if (solved.isEmpty()) {
                return Optional.empty();
            }
            own.add(solved.get());
            double[][] right = blocks.entries(rows, width, false);
            for (int a = 0; a < rows.length; a++, at++) {
                double[] unit = new double[rows.length];
                unit[a] = -1;
                Elimination.subtract(reduced[at], solved.get().solveTransposed(unit), right, 0, rows.length, 0, width);
                below[at] = new double[width];
                for (int b = 0; b < width; b++) {
                    below[at][b] = matrix.get(blocks.borderRows[b], columns[a]);
                }
            }
        }
        double[][] square = blocks.entries(blocks.borderRows, width, false);
        double[][] sizes = blocks.entries(blocks.borderRows, width, false);
        Blocks.subtractProducts(square, below, reduced);
        for (int a = 0; a < width; a++) {
            for (int b = 0; b < width; b++) {
                sizes[a][b] = Math.max(Math.abs(sizes[a][b]), Math.abs(square[a][b]));
            }
        }
        return DenseSystem.of(square, sizes, tolerance)
                .map(rest -> new BorderedSystem(blocks, own, reduced, below, rest));
    }

    double[] solve(double[] b) {
        double[] x = new double[b.length];
        double[] left = Blocks.gather(b, blocks.borderRows);
        for (int block = 0, at = 0; block < own.size(); block++) {
            double[] part = own.get(block).solve(Blocks.gather(b, blocks.rows.get(block)));
            Blocks.scatter(part, blocks.columns.get(block), x);
            for (double value : part) {
                Elimination.one(left, value, below[at++], 0, left.length);
            }
        }
        double[] border = rest.solve(left);
        int at = 0;
        for (int[] columns : blocks.columns) {
            for (int k : columns) {
                x[k] -= Elimination.dot(reduced[at++], border, 0, border.length);
            }
        }
        return Blocks.scatter(border, blocks.borderColumns, x);
    }

    double[] solveTransposed(double[] b) {
        double[] left = Blocks.gather(b, blocks.borderColumns);
        int at = 0;
        for (int[] columns : blocks.columns) {
            for (int k : columns) {
                Elimination.one(left, b[k], reduced[at++], 0, left.length);
            }
        }
        double[] border = rest.solveTransposed(left);
        double[] x = Blocks.scatter(border, blocks.borderRows, new double[b.length]);
        at = 0;
        for (int block = 0; block < own.size(); block++) {
            double[] part = Blocks.gather(b, blocks.columns.get(block));
            for (int a = 0; a < part.length; a++) {
                part[a] -= Elimination.dot(below[at++], border, 0, border.length);
            }
            Blocks.scatter(own.get(block).solveTransposed(part), blocks.rows.get(block), x);
        }
        return x;
    }
}
