package org.counterweight.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;

/** A row for each of several attempts, then their errors and warnings. A message that several share is printed once. */
final class AttemptTable {
    /** Degrees of freedom are shown if any row has fewer than this. */
    private static final int FEW = 100;

    private final List<List<String>> rows = new ArrayList<>();
    private final Map<Warning, List<String>> errors = new LinkedHashMap<>();

    /** The second column is the estimand if that can differ between rows, and otherwise the number of rows used. */
    AttemptTable(String heading, Map<String, Attempt> attempts, boolean byEstimator) {
        String interval = attempts.values().stream()
                .filter(Attempt.Success.class::isInstance)
                .map(attempt -> Figures.percent(attempt.orThrow().interval().level()) + " interval")
                .findFirst()
                .orElse("Interval");
        boolean few = attempts.values().stream()
                .anyMatch(attempt -> attempt instanceof Attempt.Success success
                        && success.estimate().degreesOfFreedom() < FEW);
        rows.add(List.of(
                heading,
                byEstimator ? "Estimand" : "Rows",
                "Estimate",
                few ? "Std. error (df)" : "Std. error",
                interval,
                "p",
                "Warnings"));
        Map<Warning, List<String>> warnings = new LinkedHashMap<>();
        attempts.forEach((name, attempt) -> {
            if (attempt instanceof Attempt.Failed failed) {
                String verdict = failed.error() instanceof NoSolutionException ? "no solution" : "no result";
                rows.add(List.of(name, "", verdict));
                errors.computeIfAbsent(new Warning(verdict, failed.error().getMessage()), key -> new ArrayList<>())
                        .add(name);
                return;
            }
            Estimate estimate = attempt.orThrow();
            Figures figures = Figures.of(estimate);
            rows.add(List.of(
                    name,
                    byEstimator
                            ? estimate.provenance().quantity().toString()
                            : Phrases.count(estimate.rows().used()),
                    figures.format(estimate.value()),
                    figures.error(estimate.standardError())
                            + (few && Double.isFinite(estimate.degreesOfFreedom())
                                    ? " (" + Figures.freedom(estimate.degreesOfFreedom()) + ")"
                                    : ""),
                    figures.format(estimate.confidenceSet()),
                    Figures.pValue(estimate.pValue()),
                    TextReport.codes(estimate)));
            estimate.warnings()
                    .forEach(warning -> warnings.computeIfAbsent(warning, key -> new ArrayList<>())
                            .add(name));
        });
        errors.putAll(warnings);
    }

    List<List<String>> rows() {
        return rows;
    }

    /** Returns each error and warning, with the names of those that have it. */
    Map<Warning, List<String>> notes() {
        return errors;
    }

    void addTo(TextPage page) {
        page.table(rows, 0, rows.get(0).size() - 1);
        errors.forEach((note, names) -> page.gap()
                .paragraph("  ", String.join(", ", names) + ": " + note.code())
                .paragraph("    ", note.message()));
    }
}
