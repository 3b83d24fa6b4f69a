package org.counterweight.estimators.instrument;

import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Compact;
import org.counterweight.core.rows.InMemory;

/**
 * A design's rows in memory, with each category as one code a row. The category with most levels has no columns, since its means are taken out; without
 * any, the constant plays that part. The responses follow the columns.
 */
final class SparseRows {

    /** The other columns' sums at each level of the largest category may have so many entries. */
    private static final long MOST_SUMS = 50_000_000;

    private final Split levels;
    private final List<Split> others;
    private final double[][] numbers;
    private final double[][] responses;
    private final int width;

    /** The columns of numbers and the categories that make up a design. */
    record Parts(List<double[]> numbers, List<Split> categories) {

        /** The further codes are those of categories that have no terms in the design. */
        static Parts of(InMemory rows, Design design, List<Expr> codes) {
            Compact compact = design.compact();
            IntPredicate plain = family ->
                    family >= 0 && compact.families().get(family).multiplier().equals(Expr.one());
            Design numbers =
                    design.select(j -> !plain.test(compact.places().get(j).family())
                            && !design.terms().get(j).equals(Expr.one()));
            List<Expr> labels = Stream.concat(
                            codes.stream(),
                            IntStream.range(0, compact.families().size())
                                    .filter(plain)
                                    .mapToObj(family ->
                                            compact.families().get(family).code()))
                    .toList();
            List<double[]> all = List.of(rows.collect(
                    Stream.concat(numbers.terms().stream(), labels.stream()).toList()));
            return new Parts(
                    all.subList(0, numbers.size()),
                    all.subList(numbers.size(), all.size()).stream()
                            .map(Split::of)
                            .toList());
        }

        Parts and(Parts more) {
            return new Parts(
                    Stream.concat(numbers.stream(), more.numbers.stream()).toList(),
                    Stream.concat(categories.stream(), more.categories.stream()).toList());
        }

        Split largest(int rows) {
            return categories.stream()
                    .max(Comparator.comparingInt(Split::count))
                    .orElseGet(() -> Split.whole(rows));
        }
    }

    SparseRows(Parts parts, double[]... responses) {
        this.responses = responses;
        levels = parts.largest(responses[0].length);
        others = parts.categories.stream()
                .filter(other -> !levels.isWithin(other))
                .toList();
        numbers = parts.numbers.toArray(double[][]::new);
        width = numbers.length + others.stream().mapToInt(Split::count).sum();
        if (width > Matrix.MOST_DENSE || (long) width * levels.count() > MOST_SUMS) {
            throw new InputException(
                    "Beside the " + Phrases.count(levels.count(), "level") + " of the largest category there are "
                            + Phrases.count(width) + " other terms and levels that cut across it, and the limit is "
                            + Phrases.count(Math.min(Matrix.MOST_DENSE, MOST_SUMS / levels.count()))
                            + ". Merge some, or use fewer covariates.");
        }
    }

    Split levels() {
        return levels;
    }

    int size() {
        return responses[0].length;
    }

    /** Returns the number of columns, without the responses. */
    int width() {
        return width;
    }

    int responses() {
        return responses.length;
    }

    /** Returns how many columns a row has a value in. */
    int filled() {
        return numbers.length + others.size();
    }

    /** One row's columns that may not be zero, in order, and then its responses. It belongs to one thread. */
    final class Row {

        final int[] columns = new int[filled() + responses.length];
        final double[] values = new double[columns.length];

        Row at(int row) {
            int place = 0;
            for (; place < numbers.length; place++) {
                columns[place] = place;
                values[place] = numbers[place][row];
            }
            int offset = place;
            for (Split other : others) {
                columns[place] = offset + other.of(row);
                values[place++] = 1;
                offset += other.count();
            }
            for (double[] response : responses) {
                columns[place] = offset++;
                values[place++] = response[row];
            }
            return this;
        }

        /** Returns the product with some coefficients, which may end before the responses. */
        double times(double[] coefficients) {
            double sum = 0;
            for (int k = 0, end = coefficients.length > width ? columns.length : filled(); k < end; k++) {
                sum += values[k] * coefficients[columns[k]];
            }
            return sum;
        }

        /** Adds a multiple of the row to some sums, and of its products to the lower triangle of others. */
        void addTo(double[] sums, double[][] products, double weight) {
            for (int k = 0; k < columns.length; k++) {
                double scaled = weight * values[k];
                double[] line = products[columns[k]];
                sums[columns[k]] += scaled;
                for (int j = 0; j <= k; j++) {
                    line[columns[j]] += scaled * values[j];
                }
            }
        }
    }
}
