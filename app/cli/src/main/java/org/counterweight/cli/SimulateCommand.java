package org.counterweight.cli;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Provider;
import org.counterweight.engine.Analysis;
import org.counterweight.studies.Flags;
import org.counterweight.studies.Simulation;
import org.counterweight.studies.SimulationDesign;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code counterweight simulate}. */
@Command(name = "simulate", description = "Write a table of simulated data as CSV.")
final class SimulateCommand implements Callable<Integer> {
    private static final MathContext DIGITS = new MathContext(8);

    @Spec
    CommandSpec command = CommandSpec.create();

    @Parameters(
            paramLabel = "DESIGN",
            completionCandidates = Designs.class,
            description = "One of ${COMPLETION-CANDIDATES}.")
    String id = "";

    @Option(names = "--rows", paramLabel = "N", description = "The number of rows. Default: ${DEFAULT-VALUE}.")
    int rows = 1000;

    @Option(names = "--seed", paramLabel = "N", description = "The seed. Default: ${DEFAULT-VALUE}.")
    long seed = Analysis.DEFAULT_SEED;

    @Option(names = "--output", paramLabel = "FILE", description = "Where to write. Default: standard output.")
    @Nullable
    Path output;

    /** The ids of the designs, for help. */
    static final class Designs implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return SimulationDesign.all().stream().map(Provider::id).iterator();
        }
    }

    @Override
    public Integer call() throws IOException {
        if (rows < 1) {
            throw new InputException("--rows cannot be " + rows + ". Give a whole number from 1.");
        }
        Simulation design = SimulationDesign.configure(id, ProviderFlags.given(command));
        Table table = design.draw(rows, seed);
        if (output == null || output.toString().equals("-")) {
            write(table, command.commandLine().getOut());
        } else {
            OutputFile.write(output, writer -> write(table, writer));
        }
        command.commandLine()
                .getErr()
                .println("Simulated " + Phrases.count(rows, "row") + ". " + design.summary()
                        + (design.roles()
                                        .matches("(--(outcome|treatment|instrument|covariates|[a-z]+-proxies) \\S+ ?)+")
                                ? " The true ATE is "
                                : " With " + Flags.parse(design.roles()) + ", the true answer is ")
                        + Phrases.number(design.effect()) + ".");
        return 0;
    }

    private static void write(Table table, Writer writer) throws IOException {
        CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(writer);
        csv.writeRecord(table.names());
        List<Column> columns = table.names().stream().map(table::column).toList();
        for (int row = 0; row < table.rows(); row++) {
            List<String> cells = new ArrayList<>();
            for (Column column : columns) {
                cells.add(
                        Double.isNaN(column.value(row))
                                ? ""
                                : new BigDecimal(column.value(row), DIGITS)
                                        .stripTrailingZeros()
                                        .toPlainString());
            }
            csv.writeRecord(cells);
        }
        csv.flush();
    }
}
