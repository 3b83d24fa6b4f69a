package org.counterweight.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.cli.harness.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a saved fit holds, and the rows that it cannot serve. */
class SavedFitTest {
    private static final Path INPUTS = Run.FIXTURES.resolve("inputs");
    private static final String SLOPES = "--outcome y --treatment t --covariates region:dose";

    @TempDir
    Path folder;

    private Path save(Path table, String flags) {
        Run.result(table, flags + " --save " + folder.resolve("fit.json"));
        return folder.resolve("fit.json");
    }

    private static List<String> predict(Path fit, Path rows) {
        Run run = Run.of("predict", fit.toString(), rows.toString());
        assertThat(run.status()).as(run.err()).isZero();
        return run.out().lines().skip(1).toList();
    }

    @Test
    void aLevelWithoutASlopeHasNoEffect() {
        Path table = INPUTS.resolve("slopes.csv");
        Path fit = save(table, SLOPES);
        List<String> lines = predict(fit, INPUTS.resolve("slopes-new.csv"));
        assertThat(lines.subList(0, 2)).allMatch(line -> line.matches("[0-9],[0-9.]+,[0-9.]+,"));
        assertThat(lines.subList(2, 4)).containsExactly("4,,,unseen level of region", "5,,,unseen level of region");
        assertThat(predict(fit, INPUTS.resolve("header.csv"))).isEmpty();
        Run.estimate(table, SLOPES + " --target " + INPUTS.resolve("slopes-new.csv"))
                .assertRefused(2, "'west' on line 4");
    }

    @Test
    void anUndefinedTermCostsOnlyItsRow() throws IOException {
        Path fit = save(
                INPUTS.resolve("slopes.csv"), "--outcome y --treatment t --covariates log(dose+1) --missing indicator");
        assertThat(predict(fit, Files.writeString(folder.resolve("new.csv"), "dose,other\n-1,a\n2,a\n")))
                .satisfiesExactly(
                        line -> assertThat(line).isEqualTo("2,,,undefined log(dose+1)"),
                        line -> assertThat(line).endsWith(","));
    }

    @ParameterizedTest
    @ValueSource(strings = {"terms", "covarianceRoot", "terms,covarianceRoot"})
    void anEmptyPartIsDamage(String members) throws IOException {
        ObjectNode fit = (ObjectNode)
                Run.JSON.readTree(Run.FIXTURES.resolve("saved-1/fit.json").toFile());
        Stream.of(members.split(",", -1)).forEach(fit::putArray);
        Run.of(
                        "predict",
                        Files.writeString(folder.resolve("fit.json"), fit.toString())
                                .toString(),
                        Run.FIXTURES.resolve("saved-1/rows.csv").toString())
                .assertRefused(2, "is damaged");
    }

    private static void numbers(JsonNode node, Set<Double> into) {
        if (node.isNumber() || (node.isTextual() && node.asText().matches("-?[0-9]+[.]?[0-9]*"))) {
            into.add(Math.abs(Double.parseDouble(node.asText())));
        }
        node.forEach(part -> numbers(part, into));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                " --degree 3",
                " --effect-by x",
                " --instrument z",
                " --estimand att --variance sandwich",
                " --missing indicator"
            })
    void noRowsValueIsSaved(String flags) throws IOException {
        Random random = new Random(1);
        Set<Double> values = new HashSet<>();
        StringBuilder text = new StringBuilder("y,t,z,x,pay,gappy,person\n");
        for (int row = 0; row < 6000; row++) {
            double x = random.nextGaussian();
            double pay = Math.exp(9 + random.nextGaussian());
            double gappy = random.nextDouble();
            int z = random.nextInt(2);
            int t = random.nextInt(5) == 0 ? 1 - z : z;
            double y = t * (x > 0.5 ? 3 : 1) + Math.abs(x) + Math.log(pay) + random.nextGaussian();
            values.addAll(List.of(Math.abs(x), pay, gappy, Math.abs(y)));
            text.append(y + "," + t + "," + z + "," + x + "," + pay + "," + (row % 20 == 0 ? "" : gappy) + ",secret"
                    + row / 40 + "\n");
        }
        Path table = Files.writeString(folder.resolve("table.csv"), text);
        Path fit = save(
                table,
                "--outcome y --treatment t --covariates x,pay,gappy"
                        + (flags.matches(".*(degree|instrument).*") ? "" : ",person") + flags);
        Set<Double> saved = new HashSet<>();
        numbers(Run.JSON.readTree(fit.toFile()), saved);
        assertThat(saved.stream().filter(values::contains)).isEmpty();
        assertThat(Files.readString(fit)).doesNotContain("secret");
        assertThat(predict(fit, table))
                .hasSize(6000)
                .noneMatch(line -> line.contains("outside") || line.contains("unseen"));
    }

    @Test
    void aFitThatNeedsNoCovariateStillPredicts() throws IOException {
        Path table = Files.writeString(
                folder.resolve("table.csv"),
                IntStream.range(0, 400)
                        .mapToObj(i -> (i * 7 % 11) + "," + i % 2 + ",g" + i / 100 + "\n")
                        .collect(Collectors.joining("", "y,t,g\n", "")));
        Path fit = save(table, "--outcome y --treatment t --covariates g --variance sandwich");
        assertThat(Files.readString(fit)).doesNotContain("g1");
        assertThat(predict(fit, table)).hasSize(400).allMatch(line -> line.endsWith(","));
    }

    @Test
    void anotherTableIsReadAsTheSampleWas() throws IOException {
        Random random = new Random(1);
        Path table = Files.writeString(
                folder.resolve("table.csv"),
                IntStream.range(0, 300)
                        .mapToObj(i -> random.nextGaussian() + "," + i % 2 + "," + (i % 3 == 0 ? "Z\u00FCrich" : "Bern")
                                + "," + LocalDate.ofEpochDay(18_000 + random.nextInt(300)) + "," + random.nextInt(99)
                                + "\n")
                        .collect(Collectors.joining("", "y,t,city,day,size\n", "")));
        String call = "--outcome y --treatment t --covariates city,day,size";
        Path fit = save(table, call);
        Path other = folder.resolve("other.csv");
        assertThat(predict(
                                fit,
                                Files.writeString(
                                        other, "city,day,size\nZ\u00FCrich,2019-06-15,5\nZu\u0308rich,2019-06-15,5\n"))
                        .stream()
                        .map(line -> line.substring(1))
                        .distinct())
                .singleElement()
                .asString()
                .endsWith(",");
        Run.of(
                        "predict",
                        fit.toString(),
                        Files.writeString(other, "city,day,size\nBern,43631,5\nBern,43632,6\n")
                                .toString())
                .assertRefused(2, "'day' must be dates");
        Run.estimate(table, call + " --target " + other).assertRefused(2, "dates in one table");
        Run.of(
                        "predict",
                        fit.toString(),
                        Files.writeString(other, "city,day,size\nBern,2019-06-15,2019-06-15\n")
                                .toString())
                .assertRefused(2, "'size' holds dates");
    }
}
