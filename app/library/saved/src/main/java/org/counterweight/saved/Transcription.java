package org.counterweight.saved;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.RowEffect;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Procedure;

/** Turns the rows' effects into plain data. The terms are restated as the parts that they combine. */
final class Transcription {
    private Transcription() {}

    /** Throws an {@link InputException} if a term is not a formula of the covariates. */
    static SavedFit of(RowEffect.Solved effects, Procedure.Review review, Estimate estimate) {
        List<Expr> terms = effects.terms();
        List<double[]> root = effects.root();
        Provenance call = estimate.provenance();
        Map<String, Procedure.Origin> origins = new LinkedHashMap<>();
        review.origins().forEach(origin -> origins.put(origin.name(), origin));
        List<Map<Expr, Double>> loadings = terms.stream().map(Expr::loadings).toList();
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
                            same -> Objects.requireNonNull(origins.get(same)).levels().stream()
                                    .collect(Collectors.toMap(
                                            Procedure.Origin.Level::value, Procedure.Origin.Level::label)))
                    .get(value));
            named.add(List.of(name, label));
            return label;
        };
        List<Object> formulas = formulas(parts, level);
        List<Coding> covariates = origins.values().stream()
                .filter(origin -> !origin.isCategory() || names(formulas, origin.name()))
                .map(origin -> coding(origin, named))
                .toList();
        Map<String, Object> about = Plain.of(
                "version",
                call.version(),
                "estimator",
                call.estimator(),
                "rows",
                review.task().sample().size(),
                "columns",
                new LinkedHashMap<>(call.columns()),
                "options",
                new LinkedHashMap<>(call.options()));
        return SavedFit.of(
                about,
                estimate.warnings().stream().map(Warning::code).distinct().toList(),
                covariates,
                formulas,
                restated.apply(effects.coefficients()),
                // An outcome without noise has no error, which is not the same as a root that was lost.
                (root.isEmpty() ? Stream.of(new double[terms.size()]) : root.stream())
                        .map(restated)
                        .toList());
    }

    private static List<Object> formulas(List<Expr> parts, BiFunction<String, Double, Object> level) {
        try {
            return parts.stream().map(part -> part.plain(level)).toList();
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
    private static Coding coding(Procedure.Origin origin, Set<List<String>> named) {
        List<Procedure.Origin.Level> levels = origin.levels();
        Summary kept =
                origin.isCategory() || (!levels.isEmpty() && levels.stream().allMatch(own -> own.rows() > 1))
                        ? origin.range()
                        : Coding.widened(origin.range());
        return new Coding(
                origin.name(),
                origin.term(),
                origin.isCategory(),
                levels.stream()
                        .filter(own -> own.rows() > 1 || named.contains(List.of(origin.name(), own.label())))
                        .map(own -> List.of(own.label(), own.code()))
                        .toList(),
                kept.min(),
                kept.max(),
                origin.hasGaps());
    }
}
