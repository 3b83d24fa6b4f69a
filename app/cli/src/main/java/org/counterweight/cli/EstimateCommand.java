package org.counterweight.cli;

import java.util.List;
import java.util.concurrent.Callable;
import org.counterweight.core.Table;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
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

    @Spec
    CommandSpec command = CommandSpec.create();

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
    OutputFlags output = new OutputFlags();

    EstimateCommand(Counterweight engine) {
        this.engine = engine;
    }

    @Override
    public Integer call() {
        Analysis analysis = flags.analysis(ProviderFlags.given(command));
        analysis = estimator == null ? analysis : analysis.withEstimator(estimator);
        Stopwatch stopwatch = new Stopwatch();
        Table table = engine.read(flags.source().withLabels(by == null ? List.of() : List.of(by)), analysis);
        stopwatch.lap("read");
        if (by == null) {
            Estimate estimate = engine.estimate(table, analysis);
            output.print(command, stopwatch.lap("fit"), () -> TextReport.of(estimate), () -> JsonReport.of(estimate));
            return 0;
        }
        GroupedEstimate grouped = engine.estimateBy(table, analysis, by);
        output.print(command, stopwatch.lap("fit"), () -> TextReport.of(grouped), () -> JsonReport.of(grouped));
        return grouped.overall() instanceof Attempt.Failed failed
                ? Main.report(failed.error(), command.commandLine().getErr())
                : 0;
    }
}
