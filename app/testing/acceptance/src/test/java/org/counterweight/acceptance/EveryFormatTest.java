package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Estimate.Predictor;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Missing;
import org.counterweight.engine.Source;
import org.counterweight.report.JsonReport;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A random table gives one result in every format, with or without unused columns. */
class EveryFormatTest {
    private static final int ROWS = 300;
    private static final Analysis ANALYSIS = Analysis.of("y", "t")
            .withEstimator("regression")
            .withCovariates("x", "day", "price", "share", "kind", "factor(code)", "factor(flag==TRUE)")
            .withCluster("id")
            .withWhere("2019-03-01<=day<2021-01-01 & (flag | dose<=0.2) & id>0");

    private final Map<String, List<Object>> columns = new LinkedHashMap<>();

    private void put(String name, IntFunction<Object> cell) {
        columns.put(name, IntStream.range(0, ROWS).mapToObj(cell).toList());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    @Tag("slow")
    void oneResult(int seed) throws Exception {
        // The tests of the Python and R packages go on from these files.
        Path folder = Path.of("target/every-format", "seed-" + seed);
        if (Files.exists(folder)) {
            try (Stream<Path> old = Files.walk(folder)) {
                old.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            }
        }
        Files.createDirectories(folder);
        Random random = new Random(seed);
        Function<String, String> any = choices -> choices.split("/", -1)[random.nextInt(choices.split("/", -1).length)];
        put("y", i -> i % 41 == 0 ? null : Math.rint(random.nextGaussian() * 1e6) / 1e4);
        put("t", i -> random.nextBoolean() ? "yes" : "no");
        put("x", i -> i % 37 == 0 ? -99 : random.nextGaussian());
        put("dose", i -> (1 + random.nextInt(3)) / 10.0);
        put("day", i -> i % 53 == 0 ? null : LocalDate.of(2019, 1, 1).plusDays(random.nextInt(800)));
        put("flag", i -> random.nextBoolean());
        put(
                "price",
                i -> i % 29 == 0
                        ? any.apply("None/.a/<NA>/#NULL!/\\N")
                        : String.format(Locale.ROOT, "$%,d", random.nextInt(5000)));
        put("share", i -> random.nextInt(100) + "%");
        put("kind", i -> any.apply("\u0410/\u0411/two words/None/NA"));
        put("code", i -> any.apply("01/1/001/250.1/250.10"));
        put("id", i -> "10000000000000000" + (10 + random.nextInt(60)));
        Estimate expected = Data.estimate(
                typed(),
                ANALYSIS.withCovariates("x", "day", "price", "share", "kind", "code", "flag")
                        .withWhere("kept==1"));
        List<Path> files = new ArrayList<>(List.of(
                new TableFiles(columns, Files.createDirectory(folder.resolve("bare"))).text(",", '.', "", false, "")));
        put("ticks", i -> any.apply("1,2/1,3/2"));
        put("time", i -> any.apply("08.30/1.200/1,200"));
        put("noise", i -> any.apply("5/n.a./2020-01-01/\u00E9/TRUE"));
        TableFiles writer = new TableFiles(columns, folder);
        files.addAll(List.of(
                writer.text(",", '.', "NA", false, "Source: Survey of Things, 2020"),
                writer.text(";", ',', "", false, "Note;;"),
                writer.text("\t", '.', ".", true, ""),
                writer.text("  ", '.', "NA", true, ""),
                writer.workbook(seed % 2 == 0),
                writer.parquet("table.parquet", ""),
                writer.parquet("parts", ", PARTITION_BY (t)"),
                writer.stata("dose"),
                writer.transport(),
                writer.sas()));
        files.addAll(List.of(TableFiles.gzip(folder.resolve("table.dta")), TableFiles.zip(files.get(1 + seed))));
        for (Path file : files) {
            Source source = Source.of(file).withMissing(List.of("-99"));
            // Reading every column first must come to the same.
            for (Table table : List.of(Data.ENGINE.read(source, ANALYSIS), Data.ENGINE.read(source))) {
                Estimate estimate = Data.estimate(table, ANALYSIS);
                assertThat(estimate.rows().used())
                        .as("%s", file)
                        .isEqualTo(expected.rows().used());
                assertThat(estimate.clusters()).as("%s", file).isEqualTo(expected.clusters());
                Data.assertSame(estimate, expected);
            }
        }
        Files.writeString(
                folder.resolve("expected.json"), JsonReport.of(expected).toString());
        // A table's means are its own, so as its target, in any format, it changes no estimate.
        Analysis complete = Analysis.of("share", "t")
                .withEstimator("regression")
                .withCovariates("day", "x", "price", "kind", "factor(code)", "factor(flag==TRUE):dose")
                .withMissing(Missing.INDICATOR);
        Source sample = Source.of(files.get(seed)).withMissing(List.of("-99"));
        Table table = Data.ENGINE.read(sample, complete);
        double own = Data.estimate(table, complete).value();
        for (Path file : files) {
            assertThat(Data.estimate(
                                    table,
                                    complete.withOption("target", file.toString())
                                            .withFilesReadAs(sample))
                            .value())
                    .as("%s", file)
                    .isCloseTo(own, within(1e-9));
        }

        Estimate fit = Data.estimate(
                table,
                complete.withEstimator("calibration")
                        .withDegree(1)
                        .withOption("ridge", "0.01")
                        .withPredictor()
                        .withRowDetails());
        Predictor saved = Data.ENGINE.load(Files.writeString(
                Files.createTempFile(folder.getParent(), "fit", ".json"),
                fit.predictor().orElseThrow().json()));
        for (Path file : files) {
            Table predicted = saved.predict(Data.ENGINE.read(Source.of(file).withMissing(List.of("-99")), saved));
            for (String name : List.of("effect", "effect_error")) {
                // A folder of parts has the rows in another order.
                UnaryOperator<DoubleStream> order =
                        Files.isDirectory(file) ? DoubleStream::sorted : UnaryOperator.identity();
                Function<Table, double[]> values =
                        rows -> order.apply(IntStream.range(0, ROWS).mapToDouble(rows.column(name)::value))
                                .toArray();
                assertThat(values.apply(predicted))
                        .as("%s", file)
                        .containsExactly(values.apply(fit.rowDetails().orElseThrow()), within(1e-9));
            }
        }
    }

    /** Returns the table as it is meant, without any reader. */
    private Table typed() {
        BiFunction<String, ToDoubleFunction<Object>, double[]> numbers = (name, value) -> columns.get(name).stream()
                .mapToDouble(cell -> cell == null ? Double.NaN : value.applyAsDouble(cell))
                .toArray();
        Function<String, String[]> labels = name -> columns.get(name).stream()
                .map(cell -> cell.equals("NA") ? null : "is " + cell)
                .toArray(String[]::new);
        double[] day = numbers.apply("day", cell -> (double) ((LocalDate) cell).toEpochDay());
        double[] flag = numbers.apply("flag", cell -> cell.equals(true) ? 1 : 0);
        return Table.empty()
                .with("y", numbers.apply("y", cell -> (Double) cell))
                .with("t", numbers.apply("t", cell -> cell.equals("yes") ? 1 : 0))
                .with("x", numbers.apply("x", cell -> cell.equals(-99.0) ? Double.NaN : (Double) cell))
                .with("day", day)
                .with("flag", flag)
                .with(
                        "price",
                        numbers.apply(
                                "price",
                                cell -> cell.toString().startsWith("$")
                                        ? Double.parseDouble(cell.toString().replaceAll("\\D", ""))
                                        : Double.NaN))
                .with(
                        "share",
                        numbers.apply(
                                "share",
                                cell -> Double.parseDouble(cell.toString().replace("%", "")) / 100))
                .with("kind", labels.apply("kind"))
                .with("code", labels.apply("code"))
                .with("id", labels.apply("id"))
                .with(
                        "kept",
                        IntStream.range(0, ROWS)
                                .mapToDouble(i -> day[i] >= 17956
                                                && day[i] < 18628
                                                && (flag[i] == 1
                                                        || !columns.get("dose")
                                                                .get(i)
                                                                .equals(0.3))
                                        ? 1
                                        : 0)
                                .toArray());
    }
}
