package org.counterweight.algebra;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How a square {@link Matrix} falls apart: into small blocks of levels that never meet, and the border that meets them all. */
final class Blocks {
    /** Each block's rows, and its columns, in order. */
    final List<int[]> rows;

    final List<int[]> columns;
    final int[] borderRows;
    final int[] borderColumns;
    private final Matrix matrix;

    /** Each column's position in its block or in the border. */
    private final int[] positions;

    private final int[] parents;

    Blocks(Matrix matrix) {
        this.matrix = matrix;
        int size = matrix.width();
        borderRows = IntStream.range(0, size).filter(j -> !matrix.isLevel(j)).toArray();
        borderColumns =
                IntStream.range(0, size).filter(k -> !matrix.levels.get(k)).toArray();
        parents = IntStream.range(0, size).toArray();
        int[] met = new int[size];
        for (int j = 0; j < size; j++) {
            met[j] = -1;
            for (int k : matrix.columns[j]) {
                if (matrix.levels.get(k)) {
                    met[j] = met[j] < 0 ? k : met[j];
                    parents[root(k)] = root(met[j]);
                }
            }
        }
        rows = grouped(j -> met[j] < 0 ? -1 : root(met[j]));
        columns = grouped(k -> matrix.levels.get(k) ? root(k) : -1);
        positions = new int[size];
        Stream.concat(columns.stream(), Stream.of(borderColumns)).forEach(some -> {
            for (int at = 0; at < some.length; at++) {
                positions[some[at]] = at;
            }
        });
    }

    private int root(int column) {
        int root = column;
        while (parents[root] != root) {
            parents[root] = parents[parents[root]];
            root = parents[root];
        }
        return root;
    }

    private List<int[]> grouped(IntUnaryOperator block) {
        int[][] members = new int[parents.length][0];
        for (int j = 0; j < parents.length; j++) {
            int root = block.applyAsInt(j);
            if (root >= 0) {
                members[root] = Arrays.copyOf(members[root], members[root].length + 1);
                members[root][members[root].length - 1] = j;
            }
        }
        return matrix.levels.stream()
                .filter(k -> parents[k] == k)
                .mapToObj(k -> members[k])
                .toList();
    }

    int position(int column) {
        return positions[column];
    }

    /** Returns some rows' entries in their own block's columns or, for the border's width, in the border's. */
    double[][] entries(int[] some, int width, boolean inBlock) {
        double[][] entries = new double[some.length][width];
        for (int a = 0; a < some.length; a++) {
            double[] values = matrix.values[some[a]];
            for (int e = 0; e < values.length; e++) {
                int k = matrix.column(some[a], e);
                if (matrix.levels.get(k) == inBlock) {
                    entries[a][positions[k]] = values[e];
                }
            }
        }
        return entries;
    }

    /** Takes from a square matrix the sum of the outer products of two lists of vectors. */
    static void subtractProducts(double[][] square, double[][] left, double[][] right) {
        double[] factors = new double[left.length];
        for (int first = 0; first < left.length; first += Elimination.PANEL) {
            int end = Math.min(left.length, first + Elimination.PANEL);
            for (int a = 0; a < square.length; a++) {
                Elimination.subtract(
                        square[a],
                        Elimination.column(left, a, first, end, factors),
                        right,
                        first,
                        end,
                        0,
                        square.length);
            }
        }
    }

    static double[] gather(double[] vector, int[] at) {
        double[] some = new double[at.length];
        for (int a = 0; a < at.length; a++) {
            some[a] = vector[at[a]];
        }
        return some;
    }

    static double[] scatter(double[] some, int[] at, double[] vector) {
        for (int a = 0; a < at.length; a++) {
            vector[at[a]] = some[a];
        }
        return vector;
    }
}
