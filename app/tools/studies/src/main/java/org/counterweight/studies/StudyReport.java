package org.counterweight.studies;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.Phrases;
import org.counterweight.engine.Counterweight;
import org.counterweight.report.Figures;
import org.counterweight.report.Json;
import org.counterweight.report.TextPage;
import org.counterweight.studies.Performance.Measure;

/**
 * A study's results as text and JSON.
 *
 * @param results each cell's performances
 * @param samples the tables drawn for each cell
 * @param seed the seed that they derive from
 */
public record StudyReport(Map<Cell, List<Performance>> results, int samples, long seed) {
    public String text() {
        TextPage page = TextPage.blank()
                .line(Phrases.count(samples, "sample") + " from seed " + seed
                        + ". Monte Carlo errors are in brackets.");
        results.forEach((cell, performances) -> {
            page.gap()
                    .line((cell.design() + " " + cell.options()).strip() + " --rows " + cell.rows()
                            + "; the true effect is "
                            + Phrases.number(performances.get(0).truth()));
            List<List<String>> rows = new ArrayList<>(List.of(
                    List.of("Estimator", "Bias", "SD", "RMSE", "Mean SE", "Coverage", "Length", "Power", "Failures")));
            for (Performance one : performances) {
                Stream<String> measures = Stream.of(
                                one.bias(),
                                one.deviation(),
                                one.rmse(),
                                one.standardError(),
                                one.coverage(),
                                one.length(),
                                one.power())
                        .map(StudyReport::format);
                String failures = one.failures() == 0
                        ? "0"
                        : one.failures() + " ("
                                + Figures.fixed(samples * one.failureRate().error(), 0) + ")";
                rows.add(Stream.of(Stream.of(one.entry().label()), measures, Stream.of(failures))
                        .flatMap(cells -> cells)
                        .toList());
            }
            page.table(rows, 0).gap();
            for (Performance one : performances) {
                List<String> notes = new ArrayList<>();
                one.variant().ifPresent(notes::add);
                one.warnings().forEach((code, count) -> notes.add(code + " in " + count));
                one.firstFailure()
                        .ifPresent(failure -> notes.add(
                                "no result in " + one.failures() + ", the first because: " + failure.getMessage()));
                if (!notes.isEmpty()) {
                    page.paragraph("  " + one.entry().label() + ": ", String.join("; ", notes));
                }
            }
        });
        return page.toString();
    }

    /** Rounds to the first two digits of the error. */
    private static String format(Measure measure) {
        if (!Double.isFinite(measure.value())) {
            return Double.isNaN(measure.value()) ? "-" : "infinite";
        }
        Figures figures = new Figures(measure.value(), Double.isFinite(measure.error()) ? 10 * measure.error() : 0);
        return figures.format(measure.value()) + " (" + figures.format(measure.error()) + ")";
    }

    public Json json() {
        List<Json> rows = new ArrayList<>();
        results.forEach((cell, performances) -> performances.forEach(one -> rows.add(Json.object()
                .put("design", cell.design())
                .put("designOptions", cell.options().values())
                .put("rows", cell.rows())
                .put("label", one.entry().label())
                .put("variant", one.variant())
                .put("options", one.entry().flags().values())
                .put("truth", one.truth())
                .put("bias", json(one.bias()))
                .put("sd", json(one.deviation()))
                .put("rmse", json(one.rmse()))
                .put("standardError", json(one.standardError()))
                .put("coverage", json(one.coverage()))
                .put("length", json(one.length()))
                .put("power", json(one.power()))
                .put("failureRate", json(one.failureRate()))
                .put("failures", one.failures())
                .put("warningRate", json(one.warningRate()))
                .put("firstFailure", one.firstFailure().map(CounterweightException::getMessage))
                .put("warnings", one.warnings()))));
        return Json.document()
                .put("samples", samples)
                .put("seed", seed)
                .put("results", rows)
                .put("version", Counterweight.version());
    }

    private static Json json(Measure measure) {
        return Json.object().put("value", measure.value()).put("monteCarloError", measure.error());
    }
}
