package org.counterweight.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.counterweight.cli.harness.Run;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.engine.Source;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a paper needs beside its estimate: the design alone, Table 1, several outcomes and imputations. */
class PaperTest {
    private static final String ROLES = "--treatment t --covariates x,skew,flag --weights s";

    @TempDir
    Path folder;

    /** The outcome has a step in x, and the treatment one in the skewed covariate, which is far from zero and has ties. */
    private static Data table(long seed) {
        Data data = new Data(900, seed);
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] skew = data.put("skew", i -> 1e6 + Math.rint(3 * Math.exp(data.random.nextGaussian())));
        data.put("flag", i -> data.coin(-1));
        data.put("s", i -> 0.5 + data.random.nextDouble());
        data.put("site", i -> i % 45);
        data.put("half", i -> i % 2);
        double[] t = data.put("t", i -> data.coin(x[i] / 2 + (skew[i] > 1e6 + 3 ? 1 : -1)));
        data.put("arm", i -> t[i] + t[i] * data.coin(0));
        double[] y = data.put("y", i -> t[i] + (x[i] > 0 ? 4 : 0) + data.random.nextGaussian());
        data.put("sick", i -> data.coin(y[i] / 3 - 1));
        data.put("x2", i -> i < 30 ? Double.NaN : x[i] + data.random.nextGaussian());
        return data;
    }

    /** Several tables are numbered in the column m, from the given number on. */
    private Path write(String name, int first, List<Data> tables) throws IOException {
        List<String> lines = new ArrayList<>(
                List.of("m," + String.join(",", tables.get(0).columns.keySet())));
        for (int m = 0; m < tables.size(); m++) {
            Data data = tables.get(m);
            String number = first + m + ",";
            IntStream.range(0, data.rows)
                    .forEach(i -> lines.add(data.columns.values().stream()
                            .map(column -> Double.isNaN(column[i]) ? "" : Double.toString(column[i]))
                            .collect(Collectors.joining(",", number, ""))));
        }
        return Files.write(folder.resolve(name), lines);
    }

    private Path write(Data data) throws IOException {
        return write("table.csv", 1, List.of(data));
    }

    @Test
    void aDesignSearchesTheTreatmentAloneAndItsTermsGiveItsWeights() throws IOException {
        Path table = write(table(1));
        JsonNode design = Run.on(
                        "balance", table, ROLES + " --format json --weights-out " + folder.resolve("design.csv"))
                .json();
        List<String> found = new ArrayList<>();
        design.at("/found/terms").forEach(term -> found.add(term.asText()));
        assertThat(found).containsExactly("skew>1000003");
        assertThat(design.has("estimate")).isFalse();
        JsonNode later = Run.result(table, ROLES + " --outcome y --degree 1 --covariates " + found.get(0));
        assertThat(later.at("/balance/arms/1/effectiveAfter").asDouble())
                .isCloseTo(design.at("/balance/arms/1/effectiveAfter").asDouble(), within(1e-6));
        assertThat(Files.readAllLines(folder.resolve("design.csv")).get(0))
                .isEqualTo("line,used,arm,weight,final_weight");
    }

    @ParameterizedTest
    @CsvSource({
        "--estimator aipw, must only weight",
        "--quantiles 0.5, asks about the outcome",
        "--variance bootstrap, asks about the outcome",
        "--outcome y, no option"
    })
    void whatNeedsAnOutcomeIsRefused(String flags, String phrase) throws IOException {
        Run.on("balance", write(table(1)), ROLES + " " + flags).assertRefused(2, phrase);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void tableOneIsThatOfTheRowsWeights(long seed) throws IOException {
        Data data = table(seed);
        Run.result(
                write(data),
                ROLES + " --outcome y --estimator ipw --weights-out " + folder.resolve("w.csv") + " --table-out "
                        + folder.resolve("one.csv"));
        Table one = Data.ENGINE.read(Source.of(folder.resolve("one.csv")));
        Column after = Data.ENGINE.read(Source.of(folder.resolve("w.csv"))).column("final_weight");
        Map<String, IntToDoubleFunction> weights = Map.of("before", i -> data.get("s")[i], "after", after::value);
        weights.forEach((time, weight) -> {
            for (int row = 0; row < 2; row++) {
                double[] x = data.get(row == 0 ? "x" : "skew");
                double[] variances = new double[2];
                for (int arm = 0; arm < 2; arm++) {
                    double centre = mean(data, weight, arm, i -> x[i]);
                    variances[arm] = mean(data, weight, arm, i -> Math.pow(x[i] - centre, 2));
                    assertThat(one.column(time + ":mean:" + arm).value(row)).isCloseTo(centre, within(1e-7));
                    assertThat(one.column(time + ":sd:" + arm).value(row))
                            .isCloseTo(Math.sqrt(variances[arm]), within(1e-7));
                }
                assertThat(one.column(time + ":varianceRatio").value(row))
                        .isCloseTo(variances[1] / variances[0], within(1e-7));
                double gap = Arrays.stream(x)
                        .map(at -> Math.abs(mean(data, weight, 1, i -> x[i] <= at ? 1 : 0)
                                - mean(data, weight, 0, i -> x[i] <= at ? 1 : 0)))
                        .max()
                        .orElseThrow();
                assertThat(one.column(time + ":largestGap").value(row)).isCloseTo(gap, within(1e-10));
            }
            assertThat(one.column(time + ":mean:1").value(2))
                    .isCloseTo(mean(data, weight, 1, i -> data.get("flag")[i]), within(1e-10));
            assertThat(one.column(time + ":sd:1").value(2)).isNaN();
        });
    }

    private static double mean(Data data, IntToDoubleFunction weight, int arm, IntToDoubleFunction value) {
        double[] t = data.get("t");
        double total = 0;
        double sum = 0;
        for (int i = 0; i < t.length; i++) {
            double own = t[i] == arm ? weight.applyAsDouble(i) : 0;
            total += own;
            sum += own * value.applyAsDouble(i);
        }
        return sum / total;
    }

    @Test
    void eachOutcomeIsAsIfAskedAloneAndNoFamilyTakesAnother() throws IOException {
        Path table = write(table(1));
        JsonNode several = Run.result(table, "--outcome y,x2,m --treatment t --covariates x*");
        for (int j = 0; j < 2; j++) {
            ObjectNode alone =
                    (ObjectNode) Run.result(table, "--treatment t --covariates x --outcome " + (j == 0 ? "y" : "x2"));
            assertThat(((ObjectNode) several.at("/outcomes/" + j)).<JsonNode>without("outcome"))
                    .isEqualTo(alone);
        }
        assertThat(several.at("/outcomes/2/error").asText()).contains("in every usable row");
        assertThat(several.get("estimate")).isEqualTo(several.at("/outcomes/0/estimate"));
        Run.estimate(table, "--outcome y,sick --treatment t --by half").assertRefused(2, "one call for each");
        Run.estimate(table, "--outcome y,sik --treatment t").assertRefused(2, "'sik'", "sick");
    }

    @Test
    void aNameWithACommaIsStillOneOutcome() throws IOException {
        Path table = Files.write(
                folder.resolve("comma.csv"), List.of("a,b,\"a,b\",t", "1,2,3,0", "2,1,5,0", "1,1,9,1", "2,2,13,1"));
        JsonNode result = Run.result(table, "--outcome a,b --treatment t");
        assertThat(result.get("estimate").asDouble()).isCloseTo(7, within(1e-9));
        assertThat(result.has("outcomes")).isFalse();
    }

    private static List<Data> imputations(int count) {
        return IntStream.range(0, count)
                .mapToObj(m -> {
                    Data data = table(1);
                    Random random = new Random(m);
                    double[] x = data.get("x");
                    data.put("x", i -> i % 3 > 0 ? x[i] : m == 0 ? Double.NaN : random.nextGaussian());
                    return data;
                })
                .toList();
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "estimate | --outcome y --treatment t | '' | 899",
                "estimate | --outcome sick --treatment t --scale ratio --cluster site | '' | 44",
                "estimate | --outcome y --treatment t --degree 1 | /targets/2 | 899",
                "estimate | --outcome y --treatment arm --degree 1 | /levelEffects/contrasts/1 | 899",
                "estimate | --outcome y --treatment t --degree 1 --by half | /groups/1 | 449",
                "estimate | --outcome y,sick --treatment t --degree 1 | /outcomes/1 | 899",
                "compare | --outcome y --treatment t --estimators ipw,aipw | /results/1 | 899"
            })
    void imputationsArePooledByRubinsRules(String command, String flags, String place, double freedom)
            throws IOException {
        List<Data> tables = imputations(6);
        String call = flags + " --covariates x,flag --variance sandwich --format json";
        boolean ratio = flags.contains("ratio");
        SummaryStatistics values = new SummaryStatistics();
        double inner = 0;
        for (Data one : tables.subList(1, 6)) {
            JsonNode own = Run.on(command, write(one), call).json().at(place);
            double value = own.get("estimate").asDouble();
            values.addValue(ratio ? Math.log(value) : value);
            inner += Math.pow(own.get("standardError").asDouble() / (ratio ? value : 1), 2) / 5;
        }
        double total = inner + 1.2 * values.getVariance();
        double share = 1 - inner / total;
        double observed = (freedom + 1) / (freedom + 3) * freedom * (1 - share);
        TDistribution student = new TDistribution(1 / (share * share / 4 + 1 / observed));
        double upper = values.getMean() + student.inverseCumulativeProbability(0.975) * Math.sqrt(total);
        JsonNode pooled = Run.on(command, write("long.csv", 0, tables), call + " --imputation m")
                .json()
                .at(place);
        assertThat(pooled.get("estimate").asDouble())
                .isCloseTo(ratio ? Math.exp(values.getMean()) : values.getMean(), within(1e-12));
        assertThat(pooled.at("/interval/upper").asDouble()).isCloseTo(ratio ? Math.exp(upper) : upper, within(1e-8));
    }

    @Test
    void pooledIntervalsKeepTheirFewDegreesOfFreedomAndTheirShape() throws IOException {
        Data data = table(1);
        data.put("site", i -> i % 6);
        data.put("rare", i -> data.get("t")[i] == 0 && i % 99 == 0 ? 1 : 0);
        Path copies = write("long.csv", 1, Collections.nCopies(3, data));
        String clustered = "--outcome y --treatment t --cluster site";
        assertThat(Run.result(copies, clustered + " --imputation m")
                        .get("degreesOfFreedom")
                        .asDouble())
                .isLessThan(Run.result(write(data), clustered)
                        .get("degreesOfFreedom")
                        .asDouble());
        JsonNode alone = Run.result(write(data), "--outcome rare --treatment t");
        JsonNode pooled = Run.result(copies, "--outcome rare --treatment t --imputation m");
        for (String end : List.of(
                "/interval/lower", "/interval/upper", "/targets/2/interval/lower", "/targets/2/interval/upper")) {
            assertThat(pooled.at(end).asDouble()).isCloseTo(alone.at(end).asDouble(), within(1e-9));
        }
    }

    @Test
    void copiesOfOneTableKeepItsJointTest() throws IOException {
        String call = "--outcome y --treatment arm --covariates x --degree 1 --by half --variance sandwich";
        JsonNode alone = Run.result(write(table(1)), call);
        JsonNode pooled = Run.result(write("long.csv", 1, Collections.nCopies(3, table(1))), call + " --imputation m");
        for (String test : List.of(
                "/groupEquality/statistic", "/levelEffects/equality/statistic", "/tables/0/rows/0/after:sd:1")) {
            assertThat(pooled.at(test).asDouble())
                    .isCloseTo(alone.at(test).asDouble(), withinPercentage(1e-8))
                    .isPositive();
        }
        assertThat(Run.warnings(pooled)).contains("few-imputations");
    }

    @Test
    void whatCannotBePooledIsRefused() throws IOException {
        String call = "--outcome y --treatment t --covariates x --imputation ";
        Run.estimate(write(table(1)), call + "m").assertRefused(2, "from 2 to");
        Run.estimate(write(table(1)), call + "x2").assertRefused(2, "is missing on line 2");
        Path flawed = write("long.csv", 1, List.of(table(1), table(1).change("t", t -> 1)));
        Run.estimate(flawed, call + "m").assertRefused(2, "In imputation 2");
        for (String flags : List.of(
                "--sensitivity",
                "--spark local",
                "--save " + folder.resolve("fit.json"),
                "--weights-out " + folder.resolve("w.csv"))) {
            Run.estimate(flawed, call + "m " + flags).assertRefused(2, "--imputation", "--where");
        }
        Run.estimate(
                        write("long.csv", 1, List.of(table(1), table(1).change("arm", arm -> arm == 1 ? 3 : arm))),
                        "--outcome y --treatment arm --imputation m")
                .assertRefused(2, "another treated level");
    }
}
