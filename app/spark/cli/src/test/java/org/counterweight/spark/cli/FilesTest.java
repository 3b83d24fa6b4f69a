package org.counterweight.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A file means on Spark what it means locally, or is refused with the cause. */
class FilesTest {
    private static final String CALL = "--outcome y --treatment t --covariates x1,x2 --estimator regression";

    @TempDir
    Path folder;

    private Path changed(String name, UnaryOperator<String> change) throws IOException {
        return Files.writeString(folder.resolve(name), change.apply(Files.readString(Run.TABLE)));
    }

    private Path withLine(int row, UnaryOperator<String> change) throws IOException {
        List<String> lines = new ArrayList<>(Files.readAllLines(Run.TABLE));
        lines.set(row, change.apply(lines.get(row)));
        return Files.write(folder.resolve("table.csv"), lines);
    }

    @Test
    void textAsSpreadsheetsSaveIt() throws IOException {
        Path file = changed(
                "a [1] 100% \u00E9.csv",
                text -> "\uFEFF"
                        + text.replace(',', ';')
                                .replace('.', ',')
                                .replace("\n", "\r\n")
                                .replaceFirst("x1", "\" X1 \""));
        Run.onSpark("estimate", file, CALL).assertSameAs(Run.locally("estimate", Run.TABLE, CALL));
    }

    @Test
    void aFolderOfCompressedFilesEachWithItsHeader() throws IOException {
        List<String> lines = Files.readAllLines(Run.TABLE);
        for (int half = 0; half < 2; half++) {
            try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve(half + ".csv.gz")))) {
                out.write((lines.get(0) + "\n"
                                + String.join(
                                        "\n", half == 0 ? lines.subList(1, 400) : lines.subList(400, lines.size())))
                        .getBytes(StandardCharsets.UTF_8));
            }
        }
        Run.onSpark("estimate", folder.toUri(), CALL).assertSameAs(Run.locally("estimate", Run.TABLE, CALL));
        Run.onSpark("estimate", folder, CALL + " --weights-out " + folder.resolve("1.csv.gz"))
                .assertRefused("already an input");
        changed("swapped.csv", text -> text.replaceFirst("x1,x2", "x2,x1"));
        Run.onSpark("estimate", folder, CALL).assertRefused("cannot be read on Spark", "header");
    }

    @Test
    void parquetInFoldersByAColumn() throws IOException {
        Path parquet = folder.resolve("table");
        Run.session()
                .read()
                .option("header", true)
                .option("inferSchema", true)
                .csv(Run.TABLE.toString())
                .write()
                .partitionBy("t")
                .parquet(parquet.toString());
        String call = "--outcome y --treatment t --covariates x1,x2 --estimators naive,regression --cluster site";
        Run.onSpark("compare", parquet, call).assertSameAs(Run.locally("compare", Run.TABLE, call));
        Run.onSpark("estimate", parquet, CALL + " --delimiter tab").assertRefused("--delimiter does not apply");
    }

    @Test
    void aWordInOnePartitionMakesTheColumnTextInAll() throws IOException {
        Path file = withLine(950, line -> line.replaceFirst("[^,]*", "none"));
        Run.onSpark("estimate", file, CALL).assertRefused("'y' is numeric except for 'none' on row 950.");
        for (String cure : List.of(" --na none", " --where y!='none'")) {
            Run.onSpark("estimate", file, CALL + cure).assertSameAs(Run.locally("estimate", file, CALL + cure));
        }
    }

    @Test
    void aBadRowIsNamedByItsPlaceInTheWholeFile() throws IOException {
        for (UnaryOperator<String> change : List.<UnaryOperator<String>>of(
                line -> line + ",1", line -> line.replaceFirst(",[^,]*$", ""), line -> "\"1\n" + line)) {
            Run.onSpark("estimate", withLine(950, change), CALL).assertRefused("Row 950 does not have");
        }
    }

    @Test
    void labelsAreNeverMergedByAWrongEncoding() throws IOException {
        List<String> lines = Files.readAllLines(Run.TABLE);
        Path file = Files.write(
                folder.resolve("names.csv"),
                IntStream.range(0, lines.size())
                        .mapToObj(i ->
                                lines.get(i) + "," + (i == 0 ? "name" : i % 2 == 0 ? "M\u00FCller" : "M\u00F6ller"))
                        .toList(),
                StandardCharsets.ISO_8859_1);
        String call = CALL + " --covariates name";
        Run.onSpark("estimate", file, call).assertRefused("'name'", "--encoding");
        Run.onSpark("estimate", file, call + " --encoding windows-1252")
                .assertSameAs(Run.locally("estimate", file, call));
    }

    @Test
    void whatIsNotATableIsRefused() throws IOException {
        Run.onSpark("estimate", folder.resolve("absent.csv"), CALL).assertRefused("There is no file");
        Run.onSpark("estimate", folder, CALL).assertRefused("holds no data");
        Run.onSpark("estimate", changed("title.csv", text -> "Exported today,,\n" + text), CALL)
                .assertRefused("header must come first");
        Run.onSpark("estimate", "-", CALL).assertRefused("standard input");
        Run.onSpark(
                        "estimate",
                        changed("header.csv", text -> text.lines().findFirst().orElseThrow()),
                        CALL)
                .assertRefused("no rows");
        Run.onSpark("estimate", Run.TABLE.resolveSibling("formats-14.dta"), CALL)
                .assertRefused("This file is neither");
        Run.onSpark("estimate", changed("torn.parquet", text -> "PAR1\0" + text), CALL)
                .assertRefused("cannot be read on Spark");
        Run.onSpark("estimate", Run.TABLE, CALL + " --cluster sight").assertRefused("Did you mean");
    }

    @Test
    void theWeightsFileHasTheLocalOnesRows() throws IOException {
        String call = "--outcome y --treatment t --covariates x2 --degree 1 --where x3<1 --by x4>0 --id SITE --report "
                + folder.resolve("report.html") + " --weights-out ";
        Run.onSpark("estimate", Run.TABLE, call + folder.resolve("spark.csv"))
                .assertSameAs(Run.locally("estimate", Run.TABLE, call + folder.resolve("local.csv")));
        List<String> found = Files.readAllLines(folder.resolve("spark.csv"));
        List<String> expected = Files.readAllLines(folder.resolve("local.csv"));
        assertThat(found).hasSameSizeAs(expected).startsWith(expected.get(0).replaceFirst("line", "row"));
        for (int row = 1; row < found.size(); row++) {
            assertThat(List.of(found.get(row).split(",", -1)))
                    .zipSatisfy(
                            List.of(expected.get(row)
                                    .replaceFirst("[0-9]+", "" + row)
                                    .split(",", -1)),
                            (cell, wanted) -> {
                                if (!cell.equals(wanted)) {
                                    assertThat(Double.parseDouble(cell))
                                            .isCloseTo(Double.parseDouble(wanted), within(1e-7));
                                }
                            });
        }
    }
}
