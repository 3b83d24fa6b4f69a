package org.counterweight.algebra;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The factor of a {@link Matrix} with a large category, whose levels are eliminated first. */
final class BorderedCholesky implements Factorisation {
    /** The first column, usually the constant, comes before the levels in the order that was asked for. So they must explain it wholly. */
    private static final double WHOLLY = 1e-11;

    private final Blocks blocks;
    private final int[] border;
    private final Factorisation rest;

    /** For each level's column of L: its block's columns, its entries there, and those in the border. */
    private final int[][] members;

    private final double[][] within;
    private final double[][] beyond;
    private final double[] remainders;
    private final int[] order;

    BorderedCholesky(Matrix matrix, double tolerance) {
        blocks = new Blocks(matrix);
        border = blocks.borderColumns;
        members = new int[matrix.width()][0];
        within = new double[matrix.width()][0];
        beyond = new double[matrix.width()][0];
        remainders = new double[matrix.width()];
        blocks.columns.forEach(block -> eliminate(block, tolerance));
        order = blocks.columns.stream()
                .flatMapToInt(Arrays::stream)
                .filter(this::keepsLevel)
                .toArray();
        double[][] square = blocks.entries(border, border.length, false);
        double[] least = new double[border.length];
        Arrays.setAll(least, a -> (border[a] == 0 ? Math.min(WHOLLY, tolerance) : tolerance) * Math.abs(square[a][a]));
        double[][] known = Arrays.stream(order).mapToObj(j -> beyond[j]).toArray(double[][]::new);
        Blocks.subtractProducts(square, known, known);
        rest = new DenseCholesky(square, least);
    }

    private void eliminate(int[] block, double tolerance) {
        double[][] own = blocks.entries(block, block.length, true);
        double[][] others = blocks.entries(block, border.length, false);
        for (int a = 0; a < block.length; a++) {
            double least = tolerance * Math.abs(own[a][a]);
            Arrays.fill(own[a], 0, a, 0);
            for (int b = 0; b < a; b++) {
                Elimination.one(own[a], own[b][a], own[b], a, block.length);
                Elimination.one(others[a], own[b][a], others[b], 0, border.length);
            }
            remainders[block[a]] = own[a][a];
            double scale = own[a][a] > least ? 1 / Math.sqrt(own[a][a]) : 0;
            Elimination.scale(own[a], scale, 0, block.length);
            Elimination.scale(others[a], scale, 0, border.length);
            members[block[a]] = block;
            within[block[a]] = own[a];
            beyond[block[a]] = others[a];
        }
    }

    private boolean isLevel(int column) {
        return members[column].length > 0;
    }

    private boolean keepsLevel(int column) {
        return within[column][blocks.position(column)] != 0;
    }

    @Override
    public int size() {
        return members.length;
    }

    @Override
    public boolean keeps(int column) {
        return isLevel(column) ? keepsLevel(column) : rest.keeps(blocks.position(column));
    }

    @Override
    public boolean standsAlone(int column) {
        return members[column].length == 1;
    }

    @Override
    public double remainder(int column) {
        return isLevel(column) ? remainders[column] : rest.remainder(blocks.position(column));
    }

    @Override
    public double[] remainderCoefficients(int column) {
        double[] x = new double[size()];
        if (!isLevel(column)) {
            return backward(x, rest.remainderCoefficients(blocks.position(column)));
        }
        x[column] = 1;
        for (int a = blocks.position(column) - 1; a >= 0; a--) {
            substitute(members[column][a], x, 0);
        }
        return x;
    }

    @Override
    public double[] column(int column) {
        double[] x = new double[size()];
        return isLevel(column)
                ? Blocks.scatter(beyond[column], border, Blocks.scatter(within[column], members[column], x))
                : Blocks.scatter(rest.column(blocks.position(column)), border, x);
    }

    @Override
    public double[] solve(double[] b) {
        double[] left = Blocks.gather(b, border);
        double[] x = forward(b, left);
        return backward(x, rest.solve(left));
    }

    @Override
    public double[] whiten(double[] b) {
        double[] left = Blocks.gather(b, border);
        double[] x = forward(b, left);
        return Blocks.scatter(rest.whiten(left), border, x);
    }

    /** Whitens the levels' entries, and takes their part from the border's. */
    private double[] forward(double[] b, double[] left) {
        double[] x = new double[size()];
        for (int j : order) {
            int a = blocks.position(j);
            double sum = b[j];
            for (int earlier = 0; earlier < a; earlier++) {
                sum -= within[members[j][earlier]][a] * x[members[j][earlier]];
            }
            x[j] = sum / within[j][a];
            Elimination.one(left, x[j], beyond[j], 0, left.length);
        }
        return x;
    }

    private double[] backward(double[] x, double[] ofBorder) {
        for (int step = order.length - 1; step >= 0; step--) {
            substitute(order[step], x, Elimination.dot(beyond[order[step]], ofBorder, 0, border.length));
        }
        return Blocks.scatter(ofBorder, border, x);
    }

    private void substitute(int level, double[] x, double fromBorder) {
        int a = blocks.position(level);
        double sum = x[level] - fromBorder;
        for (int later = a + 1; later < members[level].length; later++) {
            sum -= within[level][later] * x[members[level][later]];
        }
        x[level] = keepsLevel(level) ? sum / within[level][a] : 0;
    }

    @Override
    public double traceOfSolve(double[][] symmetric) {
        return IntStream.range(0, size())
                .mapToDouble(j -> solve(symmetric[j])[j])
                .sum();
    }
}
