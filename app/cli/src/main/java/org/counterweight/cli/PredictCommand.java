package org.counterweight.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Estimate.Predictor;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Source;
import org.counterweight.report.Json;
import org.counterweight.report.JsonReport;
import org.counterweight.report.TextPage;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code counterweight predict}. */
@Command(name = "predict", description = "Write each row's effect and its error, from a saved fit.")
final class PredictCommand implements Callable<Integer> {
    private final Counterweight engine;
    private final Backend backend;
    private final Map<String, Long> notes = new HashMap<>();
    private long rows;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Parameters(index = "0", paramLabel = "FIT.json", description = "What 'estimate --save' wrote.")
    Path saved = Path.of("");

    @Parameters(
            index = "1",
            paramLabel = "FILE",
            description = "A table with the fit's covariates; - for standard input.")
    Path file = Path.of("");

    @Option(names = "--output", paramLabel = "OUT.csv", description = "Where to write. Default: standard output.")
    @Nullable
    Path target;

    @Option(names = "--id", paramLabel = "COL", description = "A column to identify the rows.")
    @Nullable
    String id;

    @Option(names = "--na", split = ",", paramLabel = "TEXT", description = "Further spellings of a missing value.")
    List<String> missingSpellings = new ArrayList<>();

    @Option(names = SparkHandover.FLAG, paramLabel = "MASTER", description = "Run on Apache Spark, as in local[2].")
    @Nullable
    String spark;

    @Option(names = "--check", hidden = true, description = "Only read the fit, and hand it to the client.")
    boolean checking;

    @Mixin
    OutputFlags output = new OutputFlags();

    @Mixin
    ClientFlag client = new ClientFlag();

    PredictCommand(Counterweight engine, Backend backend) {
        this.engine = engine;
        this.backend = backend;
    }

    @Override
    public Integer call() {
        boolean piped = target == null && client.folder == null;
        if (piped && (output.format == Format.JSON || output.timing)) {
            throw new InputException(
                    "Standard output holds the predictions, so --format json and --timing need --output. Name a file.");
        }
        List<Path> outputs = Stream.ofNullable(target).toList();
        outputs.forEach(path -> OutputFile.check(path, List.of(saved, file)));
        Stopwatch stopwatch = new Stopwatch();
        Predictor fit = engine.load(saved);
        if (checking) {
            client.write("fit.json", fit::json);
            output.print(command, stopwatch, () -> "", Json::document);
            return 0;
        }
        Source source = AnalysisFlags.source(
                Source.of(file)
                        .withMissing(missingSpellings)
                        .withLabels(Stream.ofNullable(id).toList()),
                engine.catalog(),
                ProviderFlags.given(command));
        Backend.Call call = new Backend.Call(
                command.positionalParameters().get(1).originalStringValues().get(0),
                source,
                Analysis.of(""),
                null,
                spark,
                outputs);
        List<Warning> warnings = new ArrayList<>();
        if (client.folder != null) {
            Table table = engine.read(source, fit);
            Table predicted = fit.predict(table);
            rows = predicted.rows();
            Stream.of(table, predicted).forEach(each -> warnings.addAll(each.warnings()));
            client.writeRows(() -> WeightsFile.values(Optional.of(predicted), Map.of()));
        } else if (target == null) {
            warnings.addAll(write(
                    call,
                    fit,
                    piece -> command.commandLine()
                            .getOut()
                            .write(new String(piece.text(), 0, piece.size(), StandardCharsets.UTF_8)),
                    stopwatch));
        } else {
            OutputFile.writeBytes(
                    target,
                    out -> warnings.addAll(
                            write(call, fit, piece -> out.write(piece.text(), 0, piece.size()), stopwatch)));
        }
        stopwatch.lap("predict");
        warnings.replaceAll(warning ->
                new Warning(warning.code(), ClientSyntax.current().translate(warning.message()), warning.remedies()));
        if (output.format != Format.JSON) {
            TextPage page = TextPage.blank();
            warnings.forEach(warning -> page.line(warning.code()).paragraph("  ", warning.message()));
            command.commandLine().getErr().print(page);
        }
        if (!piped) {
            output.print(
                    command,
                    stopwatch,
                    () -> "Wrote " + Phrases.count(rows, "row") + ".\n",
                    () -> Json.document().put("rows", rows).put("warnings", JsonReport.warnings(warnings)));
        }
        return 0;
    }

    private interface Sink {
        void write(PredictionsFile.Piece piece) throws IOException;
    }

    /** The header is the first piece. It waits for the second, so that a table of the wrong kind leaves nothing written. */
    private List<Warning> write(Backend.Call call, Predictor fit, Sink sink, Stopwatch stopwatch) {
        List<PredictionsFile.Piece> waiting = new ArrayList<>();
        Runnable flush = () -> {
            try {
                for (PredictionsFile.Piece piece : waiting) {
                    sink.write(piece);
                }
                waiting.clear();
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        };
        List<Warning> read = backend.predict(engine, call, new PredictionsFile(fit, id), piece -> {
            if (rows == 0 && waiting.isEmpty()) {
                stopwatch.lap("read");
            }
            waiting.add(piece);
            rows += piece.rows();
            piece.notes().forEach((note, count) -> notes.merge(note, count, Long::sum));
            if (rows > 0) {
                flush.run();
            }
        });
        flush.run();
        return Stream.concat(read.stream(), fit.warnings(notes).stream()).toList();
    }
}
