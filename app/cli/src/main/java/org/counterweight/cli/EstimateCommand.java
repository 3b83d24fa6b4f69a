package org.counterweight.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Source;
import org.counterweight.report.HtmlReport;
import org.counterweight.report.JsonReport;
import org.counterweight.report.TextReport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code counterweight estimate}. */
@Command(name = "estimate", description = "Estimate a treatment effect from a table.")
final class EstimateCommand implements Callable<Integer> {
    private final Counterweight engine;
    private final Backend backend;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Option(names = "--outcome", paramLabel = "COL", description = "The outcome, or several with commas between them.")
    String outcome = "";

    @Mixin
    AnalysisFlags flags = new AnalysisFlags();

    @Option(
            names = "--estimator",
            paramLabel = "ID",
            description = "The estimator; 'plugins' lists them. By default the roles choose it.")
    @Nullable
    String estimator;

    @Option(names = "--by", paramLabel = "COL", description = "Also estimate within each level of this column.")
    @Nullable
    String by;

    @Mixin
    ReportFlag report = new ReportFlag();

    @Option(
            names = "--weights-out",
            paramLabel = "OUT.csv",
            description = "Write each input row's weights, influence and fitted values.")
    @Nullable
    Path weightsOut;

    @Option(names = "--id", paramLabel = "COL", description = "A column to identify the rows of --weights-out.")
    @Nullable
    String id;

    @Option(
            names = "--save",
            paramLabel = "FIT.json",
            description = "Write the fit, from which 'predict' gives other rows' effects.")
    @Nullable
    Path save;

    @Option(
            names = "--learning-folds",
            paramLabel = "N",
            hidden = true,
            description = "Hand a client what its own learners need.")
    @Nullable
    Integer learningFolds;

    @Mixin
    TableFlag tableOut = new TableFlag();

    @Mixin
    OutputFlags output = new OutputFlags();

    @Mixin
    ClientFlag client = new ClientFlag();

    EstimateCommand(Counterweight engine, Backend backend) {
        this.engine = engine;
        this.backend = backend;
    }

    @Override
    public Integer call() {
        if (id != null && weightsOut == null) {
            throw new InputException("--id applies only with --weights-out. Leave it out.");
        }
        if (save != null && by != null) {
            throw new InputException("--save keeps one fit, and --by makes several. Save each group's with --where.");
        }
        if (flags.imputation != null && weightsOut != null) {
            throw new InputException(
                    "Each imputation has its own weights, so --imputation has none for --weights-out. Take one at a time with --where.");
        }
        List<Path> outputs = Stream.of(report.file, weightsOut, save, tableOut.file)
                .filter(Objects::nonNull)
                .toList();
        Map<String, String> options = ProviderFlags.given(command);
        flags.protectFrom(outputs, engine.catalog(), options);
        Source source = flags.source(engine.catalog(), options)
                .withLabels(Stream.of(by, id).filter(Objects::nonNull).toList());
        Analysis analysis =
                client.watched(forOutputs(flags.analysis(outcome, options)).withFilesReadAs(source), command);
        analysis = estimator == null ? analysis : analysis.withEstimator(estimator);
        Stopwatch stopwatch = new Stopwatch();
        try (Backend.Input table = backend.read(engine, flags.call(command, source, analysis, null, outputs))) {
            stopwatch.lap("read");
            if (by != null) {
                return show(table, table.estimateBy(by), stopwatch.lap("fit"));
            }
            // What serves one outcome goes the way on which the engine refuses several.
            Map<String, Attempt> attempts = weightsOut == null && save == null && tableOut.file == null
                    ? table.estimateEach()
                    : Map.of(outcome, new Attempt.Success(table.estimate()));
            stopwatch.lap("fit");
            return attempts.size() == 1
                    ? show(table, attempts.values().iterator().next().orThrow(), stopwatch)
                    : show(attempts, stopwatch);
        }
    }

    /** Asks for what the files and any client need. */
    private Analysis forOutputs(Analysis given) {
        Analysis analysis = weightsOut != null
                ? given.withRowDetails()
                : report.file != null || client.folder != null ? given.withQuickRowDetails() : given;
        analysis = save == null ? analysis : analysis.withPredictor();
        analysis = tableOut.file != null
                ? analysis.withDistributionGaps(Long.MAX_VALUE)
                : report.file != null || output.format == Format.JSON
                        ? analysis.withDistributionGaps(TableFlag.CHEAP_TO_SORT)
                        : analysis;
        return learningFolds == null ? analysis : analysis.withLearningData(learningFolds);
    }

    private int show(Map<String, Attempt> outcomes, Stopwatch stopwatch) {
        report.write(command, call -> HtmlReport.outcomes(outcomes, call));
        client.write(
                () -> TextReport.outcomes(outcomes),
                () -> HtmlReport.outcomes(outcomes, ReportFlag.call(command)),
                () -> WeightsFile.values(
                        outcomes.values().iterator().next().orThrow().rowDetails(), Map.of()));
        output.print(command, stopwatch, () -> TextReport.outcomes(outcomes), () -> JsonReport.outcomes(outcomes));
        return 0;
    }

    private int show(Backend.Input table, Estimate estimate, Stopwatch stopwatch) {
        tableOut.write(estimate);
        if (save != null) {
            OutputFile.write(
                    save,
                    writer -> writer.write(estimate.predictor().orElseThrow().json()));
        }
        writeWeights(table, Optional.of(estimate), Map.of());
        estimate.predictor().ifPresent(fit -> client.write("fit.json", fit::json));
        report.write(command, call -> HtmlReport.of(estimate, call));
        // An estimate keeps its rows' details only while someone holds them, and the report needs them too.
        Optional<Table> details = client.folder == null ? Optional.empty() : estimate.rowDetails();
        client.write(
                () -> TextReport.of(estimate),
                () -> HtmlReport.of(estimate, ReportFlag.call(command)),
                () -> WeightsFile.values(details, Map.of()));
        output.print(command, stopwatch, () -> TextReport.of(estimate), () -> JsonReport.of(estimate));
        return 0;
    }

    private int show(Backend.Input table, GroupedEstimate grouped, Stopwatch stopwatch) {
        Optional<Estimate> overall =
                grouped.overall() instanceof Attempt.Success all ? Optional.of(all.estimate()) : Optional.empty();
        Map<String, Estimate> groups = new LinkedHashMap<>();
        grouped.groups().forEach((label, attempt) -> {
            if (attempt instanceof Attempt.Success success) {
                groups.put(label, success.estimate());
            }
        });
        overall.ifPresent(tableOut::write);
        writeWeights(table, overall, groups);
        client.write(
                () -> TextReport.of(grouped),
                () -> HtmlReport.of(grouped, ReportFlag.call(command)),
                () -> overall.flatMap(Estimate::rowDetails)
                        .map(details -> WeightsFile.values(Optional.of(details), WeightsFile.details(groups)))
                        .orElse(Map.of()));
        report.write(command, call -> HtmlReport.of(grouped, call));
        output.print(command, stopwatch, () -> TextReport.of(grouped), () -> JsonReport.of(grouped));
        return grouped.overall() instanceof Attempt.Failed failed
                ? Failures.after(command).report(failed.error())
                : 0;
    }

    private void writeWeights(Backend.Input table, Optional<Estimate> overall, Map<String, Estimate> groups) {
        if (weightsOut != null) {
            OutputFile.write(
                    weightsOut, writer -> table.writeWeights(writer, Optional.ofNullable(id), overall, groups));
        }
    }
}
