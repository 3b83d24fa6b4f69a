package org.counterweight.core.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;

/** A sample's rows as arrays, in the order of their table. It is for what passes cannot do, such as sorting. */
public final class InMemory {
    private final Sample sample;
    private final Expr row;
    private final double[] rows;

    /** The position of each row as a pass meets them, which spares a search while they keep that order. */
    private final int[] met;

    private InMemory(Sample sample, Expr row) {
        this.sample = sample;
        this.row = row;
        List<double[][]> blocks = sample.run(new Collect(List.of(row)));
        double[] numbers =
                new double[blocks.stream().mapToInt(block -> block[0].length).sum()];
        int count = 0;
        for (double[][] block : blocks) {
            System.arraycopy(block[0], 0, numbers, count, block[0].length);
            count += block[0].length;
        }
        rows = numbers.clone();
        Arrays.sort(rows);
        met = new int[count];
        Arrays.setAll(met, i -> position(rows, numbers[i]));
    }

    /** Returns the arrays of a sample whose rows a formula numbers distinctly. */
    public static InMemory of(Sample sample, Expr row) {
        return new InMemory(sample, row);
    }

    /** Returns about so many of a sample's rows with weight, or all if it has no more. They are drawn by their numbers, so are the same wherever the rows are. */
    public static InMemory drawn(Sample sample, Expr row, double count) {
        Expr draw = Expr.of(number -> Keys.uniform(Keys.derive(1, (long) number[0])), row);
        return of(
                sample.subset(Expr.constant(count / (double) sample.size())
                        .exceeds(draw)
                        .when(sample.weight())),
                row);
    }

    public int size() {
        return rows.length;
    }

    /** Returns a formula's value in each row. */
    public double[] collect(Expr formula) {
        return collect(List.of(formula))[0];
    }

    /** Returns an array of values for each formula. */
    public double[][] collect(List<Expr> formulas) {
        double[][] columns = new double[formulas.size()][rows.length];
        int done = 0;
        for (double[][] block : sample.run(
                new Collect(Stream.concat(Stream.of(row), formulas.stream()).toList()))) {
            place(block, done, columns);
            done += block[0].length;
        }
        return columns;
    }

    private void place(double[][] block, int done, double[][] columns) {
        for (int i = 0; i < block[0].length; i++) {
            int position = rows[met[done + i]] == block[0][i] ? met[done + i] : position(rows, block[0][i]);
            for (int j = 0; j < columns.length; j++) {
                columns[j][position] = block[j + 1][i];
            }
        }
    }

    /** Returns the formula whose value in each row is that of an array. It is NaN in the rows of other samples. */
    public Expr attach(double[] values) {
        if (values.length != rows.length) {
            throw new IllegalArgumentException(values.length + " values for " + rows.length + " rows");
        }
        double[] copy = values.clone();
        double[] numbers = rows;
        return Expr.of(
                number -> {
                    int position = position(numbers, number[0]);
                    return position < 0 ? Double.NaN : copy[position];
                },
                row);
    }

    private static int position(double[] rows, double number) {
        return number < rows.length && rows[(int) number] == number ? (int) number : Arrays.binarySearch(rows, number);
    }

    private record Collect(List<Expr> formulas) implements Pass<List<double[][]>> {
        @Override
        public List<double[][]> over(RowBlock block) {
            List<double[][]> blocks = new ArrayList<>();
            blocks.add(Arrays.stream(block.values(formulas))
                    .map(values -> Arrays.copyOf(values, block.size()))
                    .toArray(double[][]::new));
            return blocks;
        }

        @Override
        public List<double[][]> merge(List<double[][]> earlier, List<double[][]> later) {
            earlier.addAll(later);
            return earlier;
        }
    }
}
