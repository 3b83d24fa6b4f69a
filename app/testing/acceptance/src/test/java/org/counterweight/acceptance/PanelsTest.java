package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.cli.harness.Run;
import org.counterweight.core.result.Estimate;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Panels as people have them. The expected numbers are did's and fixest's. */
class PanelsTest {
    private static final Path INPUTS = Run.FIXTURES.resolve("inputs");

    @TempDir
    Path folder;

    private static JsonNode result(String file, String flags) {
        return Run.result(INPUTS.resolve(file), "--outcome y " + flags);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "first-year.csv; --unit id --time year --cohort first0; 1.7779; 1e-4",
                "first-year.csv; --unit id --time year --cohort firstna; 1.7779; 1e-4",
                "first-year.csv; --unit id --time year --cohort firstinf; 1.7779; 1e-4",
                "varying.csv; --treatment t --unit id --time p --covariates vm --degree 1; 1.8610; 1e-4",
                "varying.csv; --treatment t --unit id --time p --weights pop; 2.091; 1e-3",
                "trends.csv; --treatment d --estimator regression --covariates factor(id),factor(p),factor(id):p; 1.066206; 1e-6"
            })
    void theEstimateIsThePeers(String file, String flags, double expected, double digit) {
        assertThat(result(file, flags).get("estimate").asDouble()).isCloseTo(expected, within(digit / 2));
    }

    @Test
    void aStartBetweenWavesCountsFromItsTrueTime() {
        assertThat(result("waves.csv", "--unit id --time p --cohort g").get("targets"))
                .filteredOn(target -> target.get("set").asText().equals("event-study")
                        && target.get("name").asText().equals("0"))
                .singleElement()
                .satisfies(
                        target -> assertThat(target.get("estimate").asDouble()).isCloseTo(0.9430, within(5e-5)));
    }

    @Test
    void aCohortKeepsTheUnitsWhoseFirstTreatedRowIsMissing() {
        ToIntFunction<String> lost = flags -> result("holes.csv", "--unit id --time p " + flags)
                .at("/statistics/units-left-out")
                .asInt();
        // Of 176 treated units, 33 lack their base period, and 42 more only their first treated one.
        assertThat(lost.applyAsInt("--cohort g")).isEqualTo(33);
        assertThat(lost.applyAsInt("--treatment t")).isGreaterThan(70);
    }

    @ParameterizedTest
    @CsvSource({"%dQ1, never", "%d-06-30, ''", "%d-06, 0"})
    void aCohortIsSpelledAsTheTimeIs(String spelling, String never) throws IOException {
        List<String> lines = new ArrayList<>(List.of("id,year,first,y"));
        Files.readAllLines(INPUTS.resolve("first-year.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .forEach(cells -> lines.add(String.join(
                        ",",
                        cells[0],
                        spelling.replace("%d", cells[6]),
                        cells[7].equals("0") ? never : spelling.replace("%d", cells[7]),
                        cells[5])));
        assertThat(Run.result(
                                Files.write(folder.resolve("spelled.csv"), lines),
                                "--outcome y --unit id --time year --cohort first")
                        .get("estimate")
                        .asDouble())
                .isCloseTo(1.7779, within(5e-5));
    }

    @Test
    void eachCohortHasItsTableAndItsWeights() throws IOException {
        result(
                "varying.csv",
                "--treatment t --unit id --time p --covariates v --degree 1 --table-out " + folder.resolve("table.csv")
                        + " --weights-out " + folder.resolve("weights.csv"));
        List<String> table = Files.readAllLines(folder.resolve("table.csv"));
        assertThat(table.subList(1, table.size())).isNotEmpty().allSatisfy(line -> {
            String[] cells = line.split(",", -1);
            assertThat(Double.parseDouble(cells[8])).isCloseTo(Double.parseDouble(cells[10]), within(1e-7));
            assertThat(Double.parseDouble(cells[9])).isCloseTo(Double.parseDouble(cells[11]), within(0.3));
            assertThat(folder.resolve("weights.csv")).content().contains("weight:" + cells[1].replaceAll("[^0-9]", ""));
        });
    }

    @Test
    void aSmallCohortOutsideTheOthersFallsBackToRegression() {
        Data data = new Data(2 * 40, 1);
        data.put("unit", i -> Math.floorDiv(i, 2));
        data.put("year", i -> i % 2);
        double[] x = data.put("x", i -> i < 4 ? 45 : Math.floorDiv(i, 2));
        double[] t = data.put("t", i -> i < 4 ? i % 2 : 0);
        data.put("y", i -> t[i] + 0.2 * x[i] * (i % 2) + 1e-4 * data.random.nextGaussian());
        Estimate estimate = data.estimate(Data.analysis("--unit unit --time year --covariates x"));
        assertThat(estimate.value()).isCloseTo(1, within(1e-3));
        assertThat(Data.warnings(estimate)).contains("inexact-balance");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--estimator regression", "--estimator 2sls --instrument z --weights s --cluster g"})
    void sweptSlopesAreATermForEachLevel(String flags) {
        Data data = Data.confounded(1500, 2);
        double[] firm = data.put("firm", i -> i % 110);
        String slopes = IntStream.range(0, 110)
                .mapToObj(level -> "(firm==" + level + ")*a")
                .collect(Collectors.joining(","));
        data.put("year", i -> data.random.nextInt(15));
        data.put("y", i -> data.get("t")[i] + firm[i] * data.get("a")[i] / 50 + data.random.nextGaussian());
        String call = flags + " --variance sandwich --covariates b,factor(firm),factor(year),";
        Data.assertSame(
                data.estimate(Data.analysis(call + "factor(firm):a")), data.estimate(Data.analysis(call + slopes)));
    }
}
