package org.counterweight.cli;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Label;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Estimate.Listing;
import org.counterweight.report.Json;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --table-out}. */
final class TableFlag {
    /** Without this flag, the gaps between the distributions are found only among so many values. */
    static final long CHEAP_TO_SORT = 500_000;

    @Option(
            names = "--table-out",
            paramLabel = "OUT.csv",
            description = "Write Table 1: each arm's covariates before and after weighting.")
    @Nullable
    Path file;

    void write(Estimate estimate) {
        if (file == null) {
            return;
        }
        Listing table = estimate.listings().stream()
                .filter(listing -> listing.name().id().equals(Listing.TABLE_ONE))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        "--table-out needs covariates, and an estimator that weights the rows. Leave it out."));
        OutputFile.write(file, writer -> {
            CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(writer);
            csv.writeRecord(Stream.concat(
                            Stream.of("covariate"), table.columns().stream().map(Label::id))
                    .toList());
            table.rows()
                    .forEach((name, values) -> csv.writeRecord(Stream.concat(
                                    Stream.of(WeightsFile.inert(name)),
                                    values.stream().map(value -> Double.isFinite(value) ? Json.digits(value) : ""))
                            .toList()));
            csv.flush();
        });
    }
}
