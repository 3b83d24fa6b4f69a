package org.counterweight.core.rows;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Variable;
import org.counterweight.core.math.Matrix;
import org.jspecify.annotations.Nullable;

/**
 * Sums that share one pass over the rows. Ask for all of them, then read any: the first read runs the pass for all that have been asked for so far. A batch belongs to one thread.
 */
public final class Batch {
    private final Sample sample;
    private final Kernel kernel;
    private final Map<List<Design>, Total> termSums;
    private final Map<List<Design>, Total> askedTermSums = new HashMap<>();

    /** By their designs and factor, so that a sum which is asked for twice is found once. */
    private final Map<List<Object>, Total> askedSums = new HashMap<>();

    private final Rows rows;
    private final List<Pass<?>> passes = new ArrayList<>();

    /** The sums of the passes that have run, in the same order. */
    private final List<Object> results = new ArrayList<>();

    private final List<Total> totals = new ArrayList<>();

    Batch(Sample sample, Rows rows, Kernel kernel, Map<List<Design>, Total> termSums) {
        this.sample = sample;
        this.rows = rows;
        this.kernel = kernel;
        this.termSums = termSums;
    }

    /**
     * Asks for the same sums within each of some groups, at about the cost of one set of them.
     *
     * @param code each row's group, from 0. A row with the count itself is in none, and every group has a row
     * @param request asks a batch for the sums, and returns what reads them
     * @return what reads them in a group
     */
    public <T> IntFunction<T> byGroup(Expr code, int count, Function<Batch, Supplier<T>> request) {
        Batch inner = new Batch(sample, rows, kernel, new HashMap<>());
        Supplier<T> reader = request.apply(inner);
        Supplier<Map<Integer, List<Object>>> sums = add(new GroupPass<>(code, count, Pass.together(inner.passes)));
        return group -> {
            inner.results.clear();
            inner.results.addAll(Objects.requireNonNull(sums.get().get(group)));
            inner.totals.forEach(Total::forget);
            return reader.get();
        };
    }

    private Total listed(Total total) {
        totals.add(total);
        return total;
    }

    /** Asks for {@code sum[s f]}, where s is the sample's weight. */
    public Total sum(Expr factor) {
        return sum(factor, Design.CONSTANT);
    }

    /** Asks for {@code sum[s f u]} for each term u. */
    public Total sum(Expr factor, Design terms) {
        return crossProduct(terms, factor, Design.CONSTANT);
    }

    /** Asks for {@code sum[s f u v']}. It costs half as much when both designs are the same object. */
    public Total crossProduct(Design left, Expr factor, Design right) {
        // One row of sums is a single array, where one column would be an array for each term.
        boolean turned = right.size() == 1 && left.size() > 1;
        CrossProductPass pass =
                new CrossProductPass(kernel, turned ? right : left, sample.weight(), factor, turned ? left : right);
        Function<Products, Matrix> matrix = pass::matrix;
        return factor.equals(Expr.one())
                ? remembered(List.of(left, right), pass, matrix, turned)
                : askedSums.computeIfAbsent(List.of(left, factor, right), key -> total(pass, matrix, turned));
    }

    /** Asks for each formula's weighted sum at each value of a code, which is a whole number from 0 and below a count. The arrays must not be changed. */
    public Supplier<double[][]> sumsByCode(Expr code, int count, List<Expr> formulas) {
        Supplier<ByCode[]> sums = add(new CodePass(sample.weight(), code, count, List.copyOf(formulas)));
        return () -> sums.get()[0].sums();
    }

    /** Asks for {@code sum[s u^2]} for each term u, over the rows that meet a condition. */
    public Total squares(Expr condition, Design terms) {
        return squares(condition, Expr.one(), terms);
    }

    /** Asks for {@code sum[s f u^2]} for each term u, over the rows that meet a condition. */
    public Total squares(Expr condition, Expr factor, Design terms) {
        Expr weight = sample.weight();
        SquaresPass pass = new SquaresPass(
                kernel,
                (factor.equals(Expr.one()) ? weight : weight.times(factor).when(weight)).when(condition),
                terms);
        return condition.equals(Expr.one()) && factor.equals(Expr.one())
                ? remembered(List.of(terms), pass, pass::row, true)
                : askedSums.computeIfAbsent(List.of(condition, factor, terms), key -> total(pass, pass::row, true));
    }

    private <T> Total total(Pass<T> pass, Function<T, Matrix> matrix, boolean turned) {
        Supplier<T> sums = add(pass);
        return listed(new Total(() -> matrix.apply(sums.get()), turned));
    }

    /** Sums of the terms alone recur in every step on a design, so the sample remembers them. */
    private <T> Total remembered(List<Design> designs, Pass<T> pass, Function<T, Matrix> matrix, boolean turned) {
        Total known = termSums.get(designs);
        return known != null
                ? known
                : askedTermSums.computeIfAbsent(designs, key -> {
                    Supplier<T> asked = add(pass);
                    return listed(new Total(
                            () -> {
                                Matrix sums = matrix.apply(asked.get());
                                termSums.put(key, new Total(() -> sums, turned));
                                return sums;
                            },
                            turned));
                });
    }

    /** Asks for the sample's {@link Sample#covariance} of some formulas. */
    public Supplier<double[][]> covariance(List<Expr> formulas) {
        return sample.dependence().covariance(this, kernel, sample.weight(), List.copyOf(formulas));
    }

    /** Asks for each formula's mean, spread and range under the given row weights, in place of the sample's. */
    public Supplier<List<Summary>> summarise(Expr rowWeight, List<Expr> formulas) {
        List<Optional<Summary>> known = formulas.stream()
                .map(formula -> formula instanceof Variable stored && rowWeight.equals(Expr.one())
                        ? rows.summary(stored)
                        : Optional.<Summary>empty())
                .toList();
        List<Expr> others = IntStream.range(0, known.size())
                .filter(j -> known.get(j).isEmpty())
                .mapToObj(formulas::get)
                .toList();
        Supplier<List<Summary>> measured = others.isEmpty() ? List::of : measure(rowWeight, others);
        return () -> {
            Iterator<Summary> next = measured.get().iterator();
            return known.stream().map(summary -> summary.orElseGet(next::next)).toList();
        };
    }

    private Supplier<List<Summary>> measure(Expr rowWeight, List<Expr> formulas) {
        SummaryPass pass = SummaryPass.of(rowWeight, formulas);
        Supplier<SummaryPass.Sums> sums = add(pass);
        return () -> pass.summaries(sums.get());
    }

    /** Asks for a pass of one's own, which must apply the sample's weight itself. */
    @SuppressWarnings("unchecked") // The sum comes from the pass at the same position.
    public <T> Supplier<T> add(Pass<T> pass) {
        int position = passes.size();
        passes.add(pass);
        return () -> {
            if (position >= results.size()) {
                results.addAll(rows.run(Pass.together(passes.subList(results.size(), passes.size()))));
            }
            return (T) results.get(position);
        };
    }

    /** A sum that was asked for. Each read returns a new array. */
    public static final class Total {
        private final Supplier<Matrix> asked;

        /** Whether a column is held as a row. */
        private final boolean turned;

        private @Nullable Matrix known;

        private Total(Supplier<Matrix> asked, boolean turned) {
            this.asked = asked;
            this.turned = turned;
        }

        private synchronized void forget() {
            known = null;
        }

        private synchronized Matrix held() {
            known = known == null ? asked.get() : known;
            return known;
        }

        public double scalar() {
            return held().get(0, 0);
        }

        public double[] vector() {
            Matrix sums = held();
            return turned
                    ? sums.row(0)
                    : IntStream.range(0, sums.height())
                            .mapToDouble(j -> sums.get(j, 0))
                            .toArray();
        }

        /** Returns every entry. Prefer {@link #sums} where the terms may have a large category. */
        public double[][] matrix() {
            return sums().toArray();
        }

        public Matrix sums() {
            return turned ? held().asColumn() : held();
        }
    }
}
