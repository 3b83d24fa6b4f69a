package org.counterweight.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.result.Estimate;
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

/** {@code counterweight balance}. */
@Command(name = "balance", description = "Find the weights and show their balance, without an outcome.")
final class BalanceCommand implements Callable<Integer> {
    private final Counterweight engine;
    private final Backend backend;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Mixin
    AnalysisFlags flags = new AnalysisFlags();

    @Option(
            names = "--estimator",
            paramLabel = "ID",
            description = "An estimator that only weights. By default the roles choose it.")
    @Nullable
    String estimator;

    @Option(names = "--weights-out", paramLabel = "OUT.csv", description = "Write each input row's weights.")
    @Nullable
    Path weightsOut;

    @Option(names = "--id", paramLabel = "COL", description = "A column to identify the rows of --weights-out.")
    @Nullable
    String id;

    @Mixin
    TableFlag tableOut = new TableFlag();

    @Mixin
    ReportFlag report = new ReportFlag();

    @Mixin
    OutputFlags output = new OutputFlags();

    @Mixin
    ClientFlag client = new ClientFlag();

    BalanceCommand(Counterweight engine, Backend backend) {
        this.engine = engine;
        this.backend = backend;
    }

    @Override
    public Integer call() {
        if (flags.treatment == null) {
            throw new InputException("balance needs --treatment. Give it.");
        }
        List<Path> outputs = Stream.of(report.file, weightsOut, tableOut.file)
                .filter(Objects::nonNull)
                .toList();
        Map<String, String> options = ProviderFlags.given(command);
        flags.protectFrom(outputs, engine.catalog(), options);
        Source source = flags.source(engine.catalog(), options)
                .withLabels(Stream.ofNullable(id).toList());
        // An instrument's weights are the same for every estimand, and the LATE needs nothing else.
        Analysis start = flags.instrument == null
                ? Analysis.ofDesign(flags.treatment)
                : Analysis.ofDesign(flags.treatment).withEstimand(Estimand.LATE);
        Analysis analysis = client.watched(
                flags.analysis(start, options).withFilesReadAs(source).withRowDetails(), command);
        Stopwatch stopwatch = new Stopwatch();
        try (Backend.Input table = backend.read(
                engine,
                flags.call(
                        command,
                        source,
                        estimator == null ? analysis : analysis.withEstimator(estimator),
                        null,
                        outputs))) {
            stopwatch.lap("read");
            Estimate design = table.estimate();
            stopwatch.lap("fit");
            tableOut.write(design);
            if (weightsOut != null) {
                OutputFile.write(
                        weightsOut,
                        writer -> table.writeWeights(writer, Optional.ofNullable(id), Optional.of(design), Map.of()));
            }
            report.write(command, call -> HtmlReport.of(design, call));
            client.write(
                    () -> TextReport.of(design),
                    () -> HtmlReport.of(design, ReportFlag.call(command)),
                    () -> WeightsFile.values(design.rowDetails(), Map.of()));
            output.print(command, stopwatch, () -> TextReport.of(design), () -> JsonReport.design(design));
        }
        return 0;
    }
}
