package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.counterweight.cli.harness.Run;
import org.counterweight.core.Column;
import org.counterweight.engine.Source;
import org.counterweight.testsupport.Data;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every way of saving a table gives the clean file's result, or a message that names the cause. */
class FormatsTest {
    private static final Path CLEAN = Run.FIXTURES.resolve("formats.csv");
    private static final String CALL =
            "--outcome y --treatment d --covariates x,kind --weights weight --estimator regression";

    private static final String STATA_CALL = CALL.replaceAll("\\b([ydx])\\b", "$1_");

    @TempDir
    Path folder;

    private static String clean() throws IOException {
        return Files.readString(CLEAN);
    }

    private Path save(byte[] bytes) throws IOException {
        return Files.write(folder.resolve("table"), bytes);
    }

    private Path save(String text) throws IOException {
        return save(text.getBytes(StandardCharsets.UTF_8));
    }

    private static void assertSame(JsonNode actual, JsonNode expected) {
        for (String key : List.of("/estimate", "/standardError", "/rows/used")) {
            assertThat(actual.at(key).asDouble())
                    .as(key)
                    .isCloseTo(expected.at(key).asDouble(), withinPercentage(1e-8));
        }
    }

    private static void assertClean(Path file) {
        assertSame(Run.result(file, CALL), Run.result(CLEAN, CALL));
    }

    static Stream<UnaryOperator<String>> layouts() {
        return Stream.of(
                text -> text.replace(',', ';'),
                text -> text.replace(',', '\t'),
                text -> text.replace(',', '|'),
                text -> text.replace(',', ';').replace('.', ','),
                text -> "sep=;\n" + text.replace(',', ';').replace('.', ','),
                text -> text.replaceAll("(-?\\d+)\\.(\\d+)", "\"$1,$2\""),
                text -> "\uFEFF" + text.replace("\n", "\r\n"),
                text -> text.replace("\n", "\r"),
                text -> "Study of y, by d\n\n,,,\n# Exported: 2026\n" + text.replace("\n", "\n,,,,,,\n\n"),
                text -> text.replace("\n", ",\n"),
                text -> text.replace("\"", "")
                        .replaceFirst("y,d,z,x", " Y ,D,z,\u00A0x")
                        .replace(",", " , "),
                text -> text.replace("NA", "."),
                text -> text.replace("NA", "NULL").replace('-', '\u2212'),
                text -> text.replaceAll("-(0\\.\\d+)", "($1)"));
    }

    @ParameterizedTest
    @MethodSource("layouts")
    void textInAnyLayout(UnaryOperator<String> layout) throws IOException {
        assertClean(save(layout.apply(clean())));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "X-UTF-32LE-BOM", "windows-1252", "x-MacRoman"})
    void textInAnyEncodingWithOrWithoutGzip(String encoding) throws IOException {
        assertClean(save(clean().getBytes(encoding)));
        assertClean(save(gzip(clean().getBytes(encoding), 1)));
        assertThat(Run.warnings(Run.result(save(clean().getBytes(encoding)), CALL))
                        .contains("assumed-encoding"))
                .isEqualTo(!encoding.contains("UTF"));
    }

    private static byte[] gzip(byte[] bytes, int copies) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            for (int copy = 0; copy < copies; copy++) {
                out.write(bytes);
            }
        }
        return packed.toByteArray();
    }

    @Test
    void standardInput() throws IOException {
        InputStream real = System.in;
        System.setIn(new ByteArrayInputStream(Files.readAllBytes(CLEAN)));
        try {
            assertClean(Path.of("-"));
        } finally {
            System.setIn(real);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "\"1,234.5\",0/\"12,000\",1||1234.5|12000", "1.234,5;0/12.000;1||1234.5|12000",
                        "1 234,5;0/7;1||1234.5|7", "1'234.5;0/7;1||1234.5|7",
                "1.234;0/7;1|point|1.234|7", "1.234;0/7;1|comma|1234|7", "\"1,234\",0/7,1|point|1234|7",
                        "1.234,0/7,1||1.234|7"
            })
    void separatorsAreInferredOrGiven(String rows, String decimal, double first, double second) throws IOException {
        Source source = Source.of(
                save((rows.contains(";") ? "a;b/" : "a,b/").concat(rows).replace('/', '\n')));
        Column column = Data.ENGINE
                .read(decimal == null ? source : source.withOption("decimal", decimal))
                .column("a");
        assertThat(List.of(column.value(0), column.value(1))).containsExactly(first, second);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "y;d/1.234;0/7;1|--decimal",
                "y,d/\"1,234\",0/7,1|--decimal",
                "y,d/1,2/3|Line 3 has 1 field",
                "y,d,y/1,2,3|both named 'y'",
                "``|empty",
                "y,d|no rows",
                "y,d/1,\"2/3,4|quot",
                "y,d/1,1/2,1|two levels",
                "y,d/1d,0/2,0/3,1/4,1|'1d' on line 2",
                "y,d/0x1p3,0/2,0/3,1/4,1|on line 2",
                "y,d/Inf,0/2,0/3,1/4,1|infinite on line 2"
            })
    void unusableTextIsRefusedWithItsCause(String text, String message) throws IOException {
        Run.estimate(save(text.replace('/', '\n')), "--outcome y --treatment d").assertRefused(2, message);
    }

    @Test
    void aLateLetterInALongColumnIsFoundAndLabelsKeepTheirSpelling() throws IOException {
        String rows = IntStream.range(0, 20_000)
                .mapToObj(i -> i + ".5," + i % 2 + ",1234567890123456789" + i % 40 + "\n")
                .collect(Collectors.joining());
        assertThat(Run.result(save("y,d,g\n" + rows), "--outcome y --treatment d --cluster g")
                        .get("clusters")
                        .asInt())
                .isEqualTo(40);
        Run.estimate(save("y,d,g\n" + rows + "d,1,1\n"), "--outcome y --treatment d")
                .assertRefused(2, "'d' on line 20002", "--na d");
    }

    @Test
    void limitsAreRefused() throws IOException {
        Run.estimate(save("y,d\n1," + "x".repeat(3_000_000)), CALL.substring(0, 25))
                .assertRefused(2, "limits");
        Run.estimate(save("y,d" + ",c".repeat(100_001) + "\n1,2"), CALL.substring(0, 25))
                .assertRefused(2, "limits");
        Run.estimate(
                        save(gzip("y,d\n".concat("\n".repeat(1 << 20)).getBytes(StandardCharsets.UTF_8), 64)),
                        CALL.substring(0, 25))
                .assertRefused(2, "decompresses");
    }

    @ParameterizedTest
    @ValueSource(strings = {"-8.dta", "-10.dta", "-12.dta", "-13.dta", "-14.dta", "-15.dta", ".sas7bdat"})
    void filesFromHaven(String ending) {
        Path file = Run.FIXTURES.resolve("formats" + ending);
        String call = ending.endsWith("dta") ? STATA_CALL : CALL;
        assertSame(Run.result(file, call), Run.result(CLEAN, CALL));
        if (ending.endsWith("dta")) {
            JsonNode labelled = Run.result(file, call.replace("kind", "region"));
            assertSame(labelled, Run.result(CLEAN, CALL));
            assertThat(labelled.at("/levels/treated").asText()).isEqualTo("enrolled");
            assertThat(Run.result(file, call + " --treated 0")
                            .at("/levels/treated")
                            .asText())
                    .isEqualTo("stayed");
        }
    }

    private Path workbook(Path csv, int sheets) throws IOException {
        Path file = folder.resolve("book.xlsx");
        try (OutputStream out = Files.newOutputStream(file);
                Workbook book = new Workbook(out, "test", null)) {
            book.newWorksheet("Notes").value(0, 0, "Read me");
            for (int copy = 1; copy <= sheets; copy++) {
                Worksheet sheet = book.newWorksheet("Data " + copy);
                sheet.value(0, 0, "A title");
                List<String> lines = Files.readAllLines(csv);
                for (int row = 0; row < lines.size(); row++) {
                    String[] cells = lines.get(row).replace("\"", "").split(",", -1);
                    for (int j = 0; j < cells.length; j++) {
                        if (cells[j].matches("-?[0-9].*")) {
                            sheet.value(row + 2, j, Double.parseDouble(cells[j]));
                        } else if (!cells[j].equals("NA")) {
                            sheet.value(row + 2, j, cells[j]);
                        }
                    }
                }
            }
        }
        return file;
    }

    private Path parquet(Path csv) throws SQLException {
        Path file = folder.resolve("part [1]*.parquet");
        try (Connection database = DriverManager.getConnection("jdbc:duckdb:");
                Statement copy = database.createStatement()) {
            copy.execute("COPY (FROM read_csv('" + csv + "', nullstr = 'NA', sample_size = -1)) TO '" + file
                    + "' (FORMAT parquet)");
        }
        return file;
    }

    @Test
    void workbooksAndParquet() throws Exception {
        assertClean(workbook(CLEAN, 1));
        assertClean(parquet(CLEAN));
        Run.estimate(workbook(CLEAN, 2), CALL).assertRefused(2, "--sheet");
        Run.estimate(parquet(CLEAN), CALL + " --delimiter tab").assertRefused(2, "does not apply");
    }

    @Test
    void thePensionDataAgreeInEveryFormat() throws Exception {
        String call =
                "--outcome net_tfa --treatment p401 --instrument e401 --covariates age,inc,educ,fsize,marr,twoearn,db,pira,hown";
        Path csv = Run.shared("data/sipp1991.csv");
        for (Path file : List.of(Run.shared("data/sipp1991.dta"), workbook(csv, 1), parquet(csv))) {
            assertSame(Run.result(file, call), Run.result(csv, call));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"formats.csv", "gzip", "formats-10.dta", "formats-14.dta", "formats.sas7bdat", "xlsx"})
    @Tag("slow")
    void corruptionNeverCrashes(String name) throws IOException {
        byte[] sound = name.equals("gzip")
                ? gzip(Files.readAllBytes(CLEAN), 1)
                : Files.readAllBytes(name.equals("xlsx") ? workbook(CLEAN, 1) : Run.FIXTURES.resolve(name));
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 200; trial++) {
            byte[] damaged = Arrays.copyOf(sound, trial % 5 == 0 ? 1 + random.nextInt(sound.length) : sound.length);
            for (int change = random.nextInt(6); change >= 0; change--) {
                damaged[random.nextInt(trial % 2 == 0 ? damaged.length : Math.min(400, damaged.length))] =
                        (byte) random.nextInt(256);
            }
            Run run = Run.estimate(save(damaged), name.endsWith("dta") ? STATA_CALL : CALL);
            assertThat(run.status()).as("trial %d: %s", trial, run.err()).isIn(0, 2, 3);
            assertThat(run.err()).doesNotContain("\tat ", "memory");
        }
    }
}
