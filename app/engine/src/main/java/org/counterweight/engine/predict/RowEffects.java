package org.counterweight.engine.predict;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Compact;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.PlainFormulas;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.RowEffect;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Uncertainty;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.result.Spread;
import org.counterweight.core.rows.Summary;
import org.counterweight.engine.column.Levels;
import org.counterweight.engine.sample.Census;
import org.counterweight.engine.sample.SampleTask;

/**
 * Each row's own effect f and its error, as formulas of the stored rows. With g the effect that has every main effect as a modifier too, the error
 * is {@code sqrt(var g + (f - g)^2)}, so it allows for variation that was too weak to be found.
 */
public final class RowEffects {
    public static final String EFFECT = "effect";
    public static final String ERROR = "effect_error";

    private final List<Expr> terms;
    private final double[] coefficients;

    /** The rows of R, where the error is the length of R times the terms. */
    private final List<double[]> root;

    /** An effect, solved, on the terms that it uses. */
    private record Solved(Solution solution, List<Expr> terms, List<Expr> coefficients) {
        static Solved of(Fit fit, RowEffect own) {
            List<Expr> terms = own.effect().design().terms();
            int[] used = IntStream.range(0, terms.size())
                    .filter(j -> !terms.get(j).isZero())
                    .toArray();
            return new Solved(
                    own.solve(fit),
                    Arrays.stream(used).mapToObj(terms::get).toList(),
                    Arrays.stream(used)
                            .mapToObj(own.effect().parameter()::coefficient)
                            .toList());
        }

        double[] values() {
            return coefficients.stream().mapToDouble(solution::value).toArray();
        }

        /** Returns a vector on its own terms as one on some others, which have them all. */
        double[] on(List<Expr> others, double[] own) {
            double[] all = new double[others.size()];
            IntStream.range(0, own.length).forEach(j -> all[others.indexOf(terms.get(j))] += own[j]);
            return all;
        }
    }

    public RowEffects(Fit fit, RowEffect own, Uncertainty uncertainty) {
        Solved narrow = Solved.of(fit, own);
        // The plain sandwich takes the terms as given here too.
        Solved wide = uncertainty.equals(Uncertainty.SANDWICH)
                ? narrow
                : wider(fit, own).orElse(narrow);
        terms = Stream.concat(narrow.terms.stream(), wide.terms.stream())
                .distinct()
                .toList();
        coefficients = narrow.on(terms, narrow.values());
        Spread spread = uncertainty.of(wide.solution, wide.coefficients);
        if (Double.isNaN(spread.leastFreedom())) {
            throw new NoSolutionException(
                    "The arms have too few rows or clusters to show the error of a row's own effect, so the fit cannot be saved.");
        }
        OrderedCholesky factor = OrderedCholesky.of(spread.covariance(), 1e-14);
        double[] other = wide.on(terms, wide.values());
        Stream<double[]> gap = wide.equals(narrow)
                ? Stream.empty()
                : Stream.of(IntStream.range(0, other.length)
                        .mapToDouble(j -> coefficients[j] - other[j])
                        .toArray());
        root = Stream.concat(
                        IntStream.range(0, spread.size())
                                .filter(factor::keeps)
                                .mapToObj(j -> wide.on(terms, factor.column(j))),
                        gap)
                .toList();
    }

    /** Where the data cannot give every main effect's slope, the effect's own terms must do. */
    private static Optional<Solved> wider(Fit fit, RowEffect own) {
        try {
            return own.wider().get().map(more -> Solved.of(fit, more));
        } catch (NoSolutionException none) {
            return Optional.empty();
        }
    }

    /** Returns whether its errors cost little beside the fit. Each term's takes a pass's worth of work. */
    public static boolean isCheap(RowEffect own) {
        return own.effect().design().terms().stream()
                        .filter(term -> !term.isZero())
                        .count()
                <= 2 * Compact.LARGE;
    }

    /** Returns whether they take no time that a user would notice. */
    public static boolean isQuick(Fit fit) {
        return (double) fit.solution().sample().size()
                        * Math.pow(
                                fit.terms().values().stream()
                                        .mapToInt(Terms::size)
                                        .max()
                                        .orElse(0),
                                2)
                <= 1e8;
    }

    static Expr length(List<double[]> root, List<Expr> terms) {
        return Expr.combination(
                        DoubleStream.generate(() -> 1).limit(root.size()).toArray(),
                        root.stream()
                                .map(row -> Expr.combination(row, terms).squared())
                                .toList())
                .sqrt();
    }

    public Expr effect() {
        return Expr.combination(coefficients, terms);
    }

    public Expr error() {
        return length(root, terms);
    }

    /**
     * Returns these effects as plain data. The terms are restated as the parts that they combine.
     *
     * @param columns the covariates, as the sample's table names them
     * @throws InputException if a term is not a formula of those
     */
    public SavedFit saved(SampleTask task, List<String> columns, Provenance call, List<Warning> warnings) {
        Census census = task.coding().census();
        List<Map<Expr, Double>> loadings =
                terms.stream().map(PlainFormulas::loadings).toList();
        List<Expr> parts = loadings.stream()
                .flatMap(own -> own.keySet().stream())
                .distinct()
                .toList();
        Function<double[], List<Double>> restated = onTerms -> {
            Map<Expr, Double> sums = new HashMap<>();
            IntStream.range(0, onTerms.length)
                    .forEach(j -> loadings.get(j)
                            .forEach((part, loading) -> sums.merge(part, onTerms[j] * loading, Double::sum)));
            return parts.stream().map(part -> sums.getOrDefault(part, 0.0)).toList();
        };
        Map<String, Map<Double, String>> labels = new HashMap<>();
        Set<List<String>> named = new HashSet<>();
        BiFunction<String, Double, Object> level = (name, value) -> {
            String label = Objects.requireNonNull(labels.computeIfAbsent(
                            name,
                            same -> census.levels(same).stream()
                                    .collect(Collectors.toMap(Levels.Level::value, Levels.Level::label)))
                    .get(value));
            named.add(List.of(name, label));
            return label;
        };
        List<Object> formulas = formulas(parts, level);
        List<Summary> ranges = task.ranges(columns);
        List<Coding> covariates = IntStream.range(0, columns.size())
                .filter(j -> !census.isCoded(columns.get(j)) || names(formulas, columns.get(j)))
                .mapToObj(j -> coding(task, columns.get(j), ranges.get(j), named))
                .toList();
        Map<String, Object> about = Plain.of(
                "version",
                call.version(),
                "estimator",
                call.estimator(),
                "rows",
                task.sample().size(),
                "columns",
                new LinkedHashMap<>(call.columns()),
                "options",
                new LinkedHashMap<>(call.options()));
        return SavedFit.of(
                about,
                warnings.stream().map(Warning::code).distinct().toList(),
                covariates,
                formulas,
                restated.apply(coefficients),
                // An outcome without noise has no error, which is not the same as a root that was lost.
                (root.isEmpty() ? Stream.of(new double[terms.size()]) : root.stream())
                        .map(restated)
                        .toList());
    }

    private static List<Object> formulas(List<Expr> parts, BiFunction<String, Double, Object> level) {
        try {
            return parts.stream().map(part -> PlainFormulas.write(part, level)).toList();
        } catch (IllegalArgumentException opaque) {
            throw new InputException(
                    "This fit cannot be saved, as " + opaque.getMessage()
                            + ". Use other terms, or --weights-out for its own rows.",
                    opaque);
        }
    }

    private static boolean names(Object formula, String column) {
        return formula instanceof List<?> parts
                && (parts.equals(List.of("column", column)) || parts.stream().anyMatch(part -> names(part, column)));
    }

    /** A level that one row alone has is kept only if a formula names it. */
    private static Coding coding(SampleTask task, String name, Summary range, Set<List<String>> named) {
        Census census = task.coding().census();
        String term = task.coding().operands().getOrDefault(name, name);
        boolean category = census.isCoded(name);
        boolean listed = category || census.levels(name).size() <= 2;
        Summary kept = category || (listed && census.levels(name).stream().allMatch(own -> own.count() > 1))
                ? range
                : Coding.widened(range);
        return new Coding(
                name,
                term.equals("`" + name + "`") ? name : term,
                category,
                census.levels(name).stream()
                        .filter(own -> listed && (own.count() > 1 || named.contains(List.of(name, own.label()))))
                        .map(own -> List.of(own.label(), own.code()))
                        .toList(),
                kept.min(),
                kept.max(),
                task.allCovariates().stream()
                        .anyMatch(own -> own.isGap() && own.column().equals(name)));
    }
}
