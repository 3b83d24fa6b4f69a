package org.counterweight.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.counterweight.cli.harness.Run;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate.Predictor;
import org.counterweight.engine.Source;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Saved fits, and what {@code predict} makes of them. */
class PredictTest {
    /** The fit, the rows and the predictions of format 1. No later version may change them. */
    private static final Path KEPT = Run.FIXTURES.resolve("saved-1");

    private static final Path FIT = KEPT.resolve("fit.json");
    private static final Path ROWS = KEPT.resolve("rows.csv");

    @TempDir
    Path folder;

    private static Run predict(Path fit, Path rows, String... flags) {
        return Run.of(Stream.concat(Stream.of("predict", fit.toString(), rows.toString()), Stream.of(flags))
                .toArray(String[]::new));
    }

    private static void assertSameEffects(Path actual, Path expected) {
        Table found = Data.ENGINE.read(Source.of(actual));
        Table known = Data.ENGINE.read(Source.of(expected));
        assertThat(found.rows()).isEqualTo(known.rows()).isPositive();
        for (String name : List.of("line", "effect", "effect_error")) {
            for (int i = 0; i < known.rows(); i++) {
                assertThat(found.column(name).value(i))
                        .as("%s of row %d", name, i)
                        .isCloseTo(known.column(name).value(i), within(1e-9));
            }
        }
    }

    @Test
    void aFitOfTheFirstFormatGivesItsPredictions() throws IOException {
        Path out = folder.resolve("out.csv");
        Run run = predict(FIT, ROWS, "--output", out.toString(), "--id", "name");
        assertSameEffects(out, KEPT.resolve("predictions.csv"));
        assertThat(Files.readString(out))
                .contains(",,,unseen level of region", ",,,missing age", ",outside the fitted range of age", ",'=cmd,");
        assertThat(run.err()).contains("no-prediction", "2 rows", "outside-range");
        assertThat(predict(FIT, ROWS, "--id", "name").out()).isEqualTo(Files.readString(out));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--treatment z",
                "--treatment d --instrument z --weights weight",
                "--treatment z --degree 3 --cluster site",
                "--treatment z --effect-by x",
                "--treatment d --instrument z --effect-by x --variance bootstrap --replicates 20"
            })
    void aFitPredictsItsOwnRows(String flags) {
        Path table = Run.FIXTURES.resolve("sim-instrument.csv");
        Path fit = folder.resolve("fit.json");
        Run.result(
                table,
                "--outcome y --covariates x " + flags + " --save " + fit + " --weights-out "
                        + folder.resolve("own.csv"));
        assertThat(predict(fit, table, "--output", folder.resolve("out.csv").toString())
                        .status())
                .isZero();
        assertSameEffects(folder.resolve("out.csv"), folder.resolve("own.csv"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--estimator matching",
                "--basis spline",
                "--by site",
                "--quantiles 0.5",
                "--instrument d --estimand late"
            })
    void whatCannotBeSavedIsRefused(String flags) {
        Path fit = folder.resolve("fit.json");
        Run.estimate(
                        Run.FIXTURES.resolve("sim-instrument.csv"),
                        "--outcome y --treatment z --covariates x " + flags + " --save " + fit)
                .assertRefused(2, "--save");
        assertThat(fit).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"version\" : 1,|\"version\" : 2,|by a later Counterweight",
                "counterweight fit|a result|is not a saved fit",
                "\"covarianceRoot\" : [ [|\"covarianceRoot\" : [ [ 1,|is damaged",
                "\"column\"|\"java.lang.Runtime\"|is damaged",
                "\"terms\"|\"warnings\"|is damaged"
            })
    void aChangedFileIsRefused(String from, String to, String message) throws IOException {
        Path changed = Files.writeString(
                folder.resolve("fit.json"), Files.readString(FIT).replace(from, to));
        predict(changed, ROWS).assertRefused(2, message);
    }

    @Test
    void anOversizedFileOrAnInputAsTheOutputIsRefused() throws IOException {
        predict(Files.write(folder.resolve("large.json"), new byte[65 << 20]), ROWS)
                .assertRefused(2, "over 64 MB");
        predict(Files.writeString(folder.resolve("deep.json"), "[".repeat(100_000)), ROWS)
                .assertRefused(2, "nested too deeply");
        Path fit = Files.copy(FIT, folder.resolve("fit.json"));
        predict(fit, ROWS, "--output", fit.toString()).assertRefused(2, "fit.json");
        assertThat(fit).hasSameBinaryContentAs(FIT);
    }

    @Test
    void numbersHaveTheShortestDigitsThatReadBack() {
        Lines plain = new Lines(1).number(2.3);
        assertThat(new String(plain.bytes(), 0, plain.size(), StandardCharsets.US_ASCII))
                .isEqualTo("2.3");
        Random random = new Random(1);
        DoubleStream.concat(
                        DoubleStream.of(0, 1, -10, 0.1, 1e-5, Math.nextDown(1.0), Math.nextDown(1e15), 1e15, 1e-300),
                        DoubleStream.generate(() -> random.nextGaussian() * Math.pow(10, random.nextInt(26) - 8))
                                .limit(20_000))
                .forEach(value -> {
                    Lines line = new Lines(1).number(value);
                    assertThat(Double.parseDouble(new String(line.bytes(), 0, line.size(), StandardCharsets.US_ASCII)))
                            .isEqualTo(value);
                });
    }

    @Test
    void noDamageIsACrash() throws IOException {
        String text = Files.readString(FIT);
        Random random = new Random(1);
        for (int trial = 0; trial < 300; trial++) {
            int at = random.nextInt(text.length() - 20);
            String damaged = text.substring(0, at)
                    + List.of("", "0", "-", "[]", "\"x\"", "1e999").get(random.nextInt(6))
                    + text.substring(at + random.nextInt(20));
            try {
                Predictor fit = Data.ENGINE.load(Files.writeString(folder.resolve("fit.json"), damaged));
                assertThat(fit.predict(Data.ENGINE.read(Source.of(ROWS), fit)).rows())
                        .isEqualTo(12);
            } catch (InputException refusal) {
                assertThat(refusal.getMessage()).doesNotContain("Exception");
            }
        }
    }
}
