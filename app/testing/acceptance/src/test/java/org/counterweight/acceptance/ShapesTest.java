package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.counterweight.cli.harness.Run;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.result.Estimate;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables whose shape shows that a call cannot mean what it says. */
class ShapesTest {
    private static final Path INPUTS = Run.FIXTURES.resolve("inputs");
    private static final String PLAIN = "--outcome y --treatment t ";

    private static Run estimate(String file, String flags) {
        return Run.estimate(INPUTS.resolve(file), flags.strip());
    }

    @ParameterizedTest
    @ValueSource(strings = {"--cluster id", "", "--cluster factor(id>900)"})
    void periodsAreNotTakenForPeople(String flags) {
        estimate(
                        "feedback.csv",
                        "--outcome stop --entry start --event died --horizon 5 --treatment a --covariates sick "
                                + flags)
                .assertRefused(2, "periods of people", "one row for each person");
    }

    @Test
    void periodsWithOneTreatmentGiveThePeoplesCurves() {
        Data people = new Data(600, 1);
        people.put("id", i -> i);
        people.put("t", i -> i % 2);
        double[] end = people.put("y", i -> 1 + people.random.nextInt(4));
        people.put("died", i -> people.coin(0));
        int[] owners = IntStream.range(0, 600)
                .flatMap(i -> IntStream.range(0, (int) end[i]).map(any -> i))
                .toArray();
        Data periods = people.select(owners);
        double[] start = periods.put("start", i -> (double) IntStream.range(Math.max(0, i - 4), i)
                .filter(j -> owners[j] == owners[i])
                .count());
        periods.put("y", i -> start[i] + 1);
        periods.put("died", i -> start[i] + 1 == end[owners[i]] ? people.get("died")[owners[i]] : 0);
        String call = "--event died --horizon 3 --cluster id --variance sandwich";
        Data.assertSame(periods.estimate(Data.analysis(call + " --entry start")), people.estimate(Data.analysis(call)));
    }

    @Test
    void timesThatDifferByRoundingAreTied() {
        Data data = new Data(800, 2);
        data.put("t", i -> i % 2);
        data.put("died", i -> data.coin(0));
        double[] exact = data.put("y", i -> (1 + data.random.nextInt(9)) / 10.0);
        double[] born = data.put("born", i -> 1900 + data.random.nextInt(1000) / 10.0);
        data.put("left", i -> (born[i] + exact[i]) - born[i]);
        assertThat(data.get("left")).isNotEqualTo(exact);
        for (String summary : List.of("risk", "restricted-mean", "hazard-ratio")) {
            String call = "--event died --horizon 0.7 --summary " + summary;
            Data.assertSame(data.estimate(Data.analysis(call + " --outcome left")), data.estimate(Data.analysis(call)));
        }
    }

    @Test
    void onlyWholeCopiesArePooled() {
        String call = PLAIN + "--covariates age,xm,g --imputation imp";
        estimate("mlong.csv", call).assertRefused(2, "mlong", "mi convert flong");
        estimate("mlong.csv", PLAIN + "--covariates age --imputation imp").assertRefused(2, "mlong");
        assertThat(Run.result(INPUTS.resolve("flong.csv"), call).get("estimate").asDouble())
                .isCloseTo(1.070, within(5e-4));
    }

    private static Map<String, Double> eventStudy(String file, String flags) {
        Map<String, Double> effects = new LinkedHashMap<>();
        for (JsonNode target : Run.result(INPUTS.resolve(file), PLAIN + flags).get("targets")) {
            if (target.get("set").asText().equals("event-study")) {
                effects.put(target.get("name").asText(), target.get("estimate").asDouble());
            }
        }
        return effects;
    }

    @ParameterizedTest
    @ValueSource(strings = {"yq", "yqfrac", "qtext", "ym", "mtext", "mdate"})
    void periodsAreCountedHoweverTheyAreSpelled(String time) {
        Map<String, Double> effects = eventStudy("quarters.csv", "--unit name --time " + time);
        assertThat(effects)
                .isEqualTo(eventStudy("quarters.csv", "--unit name --time p"))
                .containsKeys("-6", "4")
                .hasSize(10);
        assertThat(effects.get("1")).isCloseTo(1.4121, within(5e-5));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " --where year!=2003"})
    void aPeriodWithoutRowsKeepsItsPlace(String flags) {
        assertThat(eventStudy("gap.csv", "--unit unit --time day" + flags))
                .isEqualTo(eventStudy("gap.csv", "--unit unit --time year" + flags));
    }

    @Test
    void textThatIsNoTimeIsRefused() {
        estimate("gap.csv", PLAIN + "--unit unit --time g").assertRefused(2, "'a' on line 2", "2020Q1");
    }

    @Test
    void aStaggeredStartLeadsToThePanelsCall() {
        String twoWay = " --covariates factor(unit),factor(year)";
        assertThat(Run.warnings(Run.result(
                        INPUTS.resolve("twfe-dose.csv"), "--outcome y --treatment d --estimator regression" + twoWay)))
                .contains("staggered-treatment");
        estimate("twfe-dose.csv", "--outcome y --treatment d" + twoWay).assertRefused(2, "--unit unit --time year");
        estimate("gap.csv", PLAIN + twoWay).assertRefused(2, "--unit unit --time year");
        Run few = estimate("gap.csv", PLAIN + "--covariates factor(unit),factor(year) --where unit<10");
        few.assertRefused(3, "--unit unit --time year");
        assertThat(few.err()).doesNotContain("Try");
    }

    @Test
    void aComparisonOnAPanelHasOnlyItsEstimators() {
        String call = PLAIN + "--unit unit --time year --format json";
        assertThat(Run.on("compare", INPUTS.resolve("gap.csv"), call).json().get("results"))
                .extracting(result -> result.get("estimator").asText())
                .containsExactly("did-calibration", "synthetic-did");
        Run.on(
                        "compare",
                        INPUTS.resolve("gap.csv"),
                        PLAIN + "--unit unit --time year --estimators did-calibration,regression")
                .assertRefused(2, "each row for a unit");
        assertThat(Run.result(
                                INPUTS.resolve("grouped-panel.csv"),
                                PLAIN + "--unit unit --time year --by g --cluster state")
                        .get("groups")
                        .findValues("error"))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "--estimand ato",
                "--estimand att",
                "--trim 0.1",
                "--ridge 0.001",
                "--estimator aipw --learners lasso",
                "--estimator matching"
            })
    void aCutOffIsRefused(String flags) {
        Run run = estimate("cutoff.csv", PLAIN + "--covariates x " + flags);
        run.assertRefused(3, "x separates the arms", "discontinuity");
        assertThat(run.err()).doesNotContain("Try");
    }

    @ParameterizedTest
    @CsvSource({"abs(a)>0.5,", "a>0&b>0,", "a>0&b>0, --estimand ato", "a+b>0, --estimand ato"})
    void soAreABandACornerAndAScore(String rule, String flags) {
        assertThatThrownBy(() -> Data.confounded(800, 1)
                        .estimate(Data.analysis(
                                "--covariates a,b --treatment " + rule + " " + Objects.toString(flags, ""))))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContaining("discontinuity");
    }

    @Test
    @Tag("slow")
    void anEmptySetHasItsOwnTest() {
        String call =
                "--outcome y --treatment d --instrument factor(judge) --cluster shift --variance anderson-rubin --estimator 2sls";
        JsonNode result = Run.result(INPUTS.resolve("judge-shifts.csv"), call);
        assertThat(result.get("confidenceSet")).isEmpty();
        assertThat(result.get("pValue").asDouble()).isLessThan(0.05);
        assertThat(estimate("judge-shifts.csv", call).out()).contains("empty: no value fits");
    }

    @Test
    @Tag("slow")
    void twoCategoriesThatAreTooLargeToBalanceAreSweptOut() {
        Data data = Data.confounded(900_000, 3);
        data.put("worker", i -> data.random.nextInt(20_000));
        data.put("firm", i -> data.random.nextInt(2000));
        String call = "--covariates a,factor(worker),factor(firm)";
        Estimate estimate = data.estimate(Data.analysis(call + " --treatment z"));
        assertThat(estimate.provenance().estimator()).isEqualTo("regression");
        assertThatThrownBy(() -> data.estimate(Data.analysis(call + " --estimator calibration")))
                .hasMessageContaining("sweeps out fixed effects");
    }
}
