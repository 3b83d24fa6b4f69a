package org.counterweight.solvers.kernel;

import java.util.Arrays;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.internal.Kernel;

/**
 * The cross product in plain Java. A block's columns sit in cache; a tile of four by three sums stays in registers
 * while the rows stream past. Rows without weight are squeezed out first, and a symmetric product computes one half.
 * The vector kernel repeats these sums bit for bit, so their order here is fixed.
 */
public final class TiledKernel implements Kernel {
    private static final int TALL = 4;
    private static final int WIDE = 3;

    @Override
    public double[][] crossProduct(double[][] left, double[] weights, double[][] right, RowBlock block) {
        int size = block.size();
        double[][] product = new double[left.length][right.length];
        if (left.length == 1 && right.length == 1) {
            product[0][0] = sum(left[0], weights, right[0], size);
        } else if (right.length == 1) {
            double[] sums = dots(left, scaled(right[0], weights, size, block.scratch()), size);
            for (int j = 0; j < sums.length; j++) {
                product[j][0] = sums[j];
            }
        } else if (left.length == 1) {
            product[0] = dots(right, scaled(left[0], weights, size, block.scratch()), size);
        } else {
            matrix(left, weights, right, block, product);
        }
        return product;
    }

    private static void matrix(
            double[][] left, double[] weights, double[][] right, RowBlock block, double[][] product) {
        int[] rows = new int[block.size()];
        int count = weightedRows(weights, rows);
        // Where both sides start with the same columns, that corner is symmetric.
        int common = 0;
        while (common < Math.min(left.length, right.length) && left[common] == right[common]) {
            common++;
        }
        boolean symmetric = common == left.length && common == right.length;
        boolean sparse = count < 0.75 * rows.length;
        int size = sparse ? count : rows.length;
        double[][] a = sparse ? squeezed(left, rows, size, block) : left;
        double[][] b = symmetric ? a : sparse ? squeezed(right, rows, size, block) : right;
        double[] w = sparse ? squeezed(new double[][] {weights}, rows, size, block)[0] : weights;
        double[][] panel = {block.scratch(), block.scratch(), block.scratch(), block.scratch()};
        for (int top = 0; top < a.length; top += TALL) {
            int height = Math.min(TALL, a.length - top);
            for (int j = 0; j < TALL; j++) {
                scaled(a[Math.min(top + j, a.length - 1)], w, size, panel[j]);
            }
            boolean mirrored = top + height < common;
            strip(panel, b, 0, mirrored ? top + height : b.length, size, product, top);
            if (mirrored) {
                strip(panel, b, common, b.length, size, product, top);
            }
        }
        for (int j = 0; j < common; j++) {
            mirror(product, j);
        }
    }

    private static void mirror(double[][] product, int row) {
        for (int k = 0; k < row; k++) {
            product[k][row] = product[row][k];
        }
    }

    /** Fills the panel's rows of the product, from one column up to another. */
    private static void strip(
            double[][] panel, double[][] b, int from, int end, int size, double[][] product, int top) {
        double[] tile = new double[TALL * WIDE];
        for (int first = from; first < end; first += WIDE) {
            tile(panel, b[first], b[Math.min(first + 1, end - 1)], b[Math.min(first + 2, end - 1)], size, tile);
            for (int j = 0; j < Math.min(TALL, product.length - top); j++) {
                System.arraycopy(tile, WIDE * j, product[top + j], first, Math.min(WIDE, end - first));
            }
        }
    }

    /** Lists the rows with weight, and returns their number. */
    private static int weightedRows(double[] weights, int[] rows) {
        int count = 0;
        for (int i = 0; i < rows.length; i++) {
            rows[count] = i;
            count += weights[i] == 0 ? 0 : 1;
        }
        return count;
    }

    private static void tile(double[][] panel, double[] b0, double[] b1, double[] b2, int size, double[] tile) {
        double[] a0 = panel[0];
        double[] a1 = panel[1];
        double[] a2 = panel[2];
        double[] a3 = panel[3];
        double s00 = 0, s01 = 0, s02 = 0, s10 = 0, s11 = 0, s12 = 0;
        double s20 = 0, s21 = 0, s22 = 0, s30 = 0, s31 = 0, s32 = 0;
        for (int i = 0; i < size; i++) {
            double x = b0[i];
            double y = b1[i];
            double z = b2[i];
            double a = a0[i];
            s00 += a * x;
            s01 += a * y;
            s02 += a * z;
            a = a1[i];
            s10 += a * x;
            s11 += a * y;
            s12 += a * z;
            a = a2[i];
            s20 += a * x;
            s21 += a * y;
            s22 += a * z;
            a = a3[i];
            s30 += a * x;
            s31 += a * y;
            s32 += a * z;
        }
        tile[0] = s00;
        tile[1] = s01;
        tile[2] = s02;
        tile[3] = s10;
        tile[4] = s11;
        tile[5] = s12;
        tile[6] = s20;
        tile[7] = s21;
        tile[8] = s22;
        tile[9] = s30;
        tile[10] = s31;
        tile[11] = s32;
    }

    /** Returns each column's dot product with a vector, three columns at a time. */
    private static double[] dots(double[][] columns, double[] vector, int size) {
        double[] sums = new double[columns.length + WIDE];
        for (int first = 0; first < columns.length; first += WIDE) {
            threeDots(columns, first, vector, size, sums);
        }
        return Arrays.copyOf(sums, columns.length);
    }

    /** Each is four sums of every fourth row, so that no addition waits for the one before it. The first takes the rows that are left over. */
    private static void threeDots(double[][] columns, int first, double[] vector, int size, double[] sums) {
        int last = columns.length - 1;
        double[] a = columns[first];
        double[] b = columns[Math.min(first + 1, last)];
        double[] c = columns[Math.min(first + 2, last)];
        double a0 = 0, a1 = 0, a2 = 0, a3 = 0, b0 = 0, b1 = 0, b2 = 0, b3 = 0, c0 = 0, c1 = 0, c2 = 0, c3 = 0;
        int i = 0;
        for (; i < size - 3; i += 4) {
            double x = vector[i];
            a0 += a[i] * x;
            b0 += b[i] * x;
            c0 += c[i] * x;
            x = vector[i + 1];
            a1 += a[i + 1] * x;
            b1 += b[i + 1] * x;
            c1 += c[i + 1] * x;
            x = vector[i + 2];
            a2 += a[i + 2] * x;
            b2 += b[i + 2] * x;
            c2 += c[i + 2] * x;
            x = vector[i + 3];
            a3 += a[i + 3] * x;
            b3 += b[i + 3] * x;
            c3 += c[i + 3] * x;
        }
        for (; i < size; i++) {
            a0 += a[i] * vector[i];
            b0 += b[i] * vector[i];
            c0 += c[i] * vector[i];
        }
        sums[first] = (a0 + a1) + (a2 + a3);
        sums[first + 1] = (b0 + b1) + (b2 + b3);
        sums[first + 2] = (c0 + c1) + (c2 + c3);
    }

    private static double sum(double[] a, double[] b, double[] c, int size) {
        double even = 0;
        double odd = 0;
        int i = 0;
        for (; i < size - 1; i += 2) {
            even += a[i] * b[i] * c[i];
            odd += a[i + 1] * b[i + 1] * c[i + 1];
        }
        return even + odd + (i < size ? a[i] * b[i] * c[i] : 0);
    }

    private static double[] scaled(double[] column, double[] weights, int size, double[] out) {
        for (int i = 0; i < size; i++) {
            out[i] = column[i] * weights[i];
        }
        return out;
    }

    private static double[][] squeezed(double[][] columns, int[] rows, int count, RowBlock block) {
        double[][] kept = new double[columns.length][];
        for (int j = 0; j < columns.length; j++) {
            kept[j] = squeeze(columns[j], rows, count, block.scratch());
        }
        return kept;
    }

    private static double[] squeeze(double[] from, int[] rows, int count, double[] to) {
        for (int i = 0; i < count; i++) {
            to[i] = from[rows[i]];
        }
        return to;
    }
}
