package org.counterweight.estimators.unconfounded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.counterweight.algebra.Student;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Interval.IntervalMethod;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Limits for risks and their contrasts. */
class FewEventsTest {
    private static Data counts(int events, int treated, int controlEvents, int controls) {
        Data data = new Data(treated + controls, 1);
        data.put("t", i -> i < treated ? 1 : 0);
        data.put("y", i -> (i < treated ? i < events : i - treated < controlEvents) ? 1 : 0);
        data.put("x", i -> data.random.nextGaussian());
        return data;
    }

    private static double wilson(double risk, double size, double critical) {
        double added = critical * critical / size;
        return (risk + added / 2 + critical * Math.sqrt(risk * (1 - risk) / size + added / size / 4)) / (1 + added);
    }

    @Test
    void aDifferenceHasNewcombesLimits() {
        Estimate estimate = counts(3, 500, 20, 1000).estimate(Data.analysis("--estimator naive"));
        double critical = new Student(estimate.degreesOfFreedom()).critical(0.95);
        assertThat(estimate.intervalMethod()).isEqualTo(IntervalMethod.SCORE);
        assertThat(estimate.interval().upper())
                .isCloseTo(
                        -0.014 + Math.hypot(wilson(0.006, 500, critical) - 0.006, 0.02 - wilson(0.02, 1000, -critical)),
                        within(1e-9));
        assertThat(estimate.interval(1 - estimate.pValue()).upper()).isCloseTo(0, within(1e-9));
        assertThat(Data.warnings(estimate)).doesNotContain("few-events");
    }

    @ParameterizedTest
    @ValueSource(strings = {"calibration", "cbps", "ipw", "aipw", "tmle", "regression"})
    void anArmWithoutEventsGivesNoTinyPValue(String estimator) {
        Data data = counts(0, 60, 40, 2000);
        String flags = "--covariates x --estimator " + estimator;
        Estimate estimate = data.estimate(Data.analysis(flags));
        assertThat(data.estimate(Data.analysis(flags + " --variance sandwich")).pValue())
                .isLessThan(1e-6);
        assertThat(estimate.pValue()).isBetween(0.2, 0.4);
        assertThat(estimate.interval().upper()).isBetween(0.035, 0.055);
        assertThat(estimate.targets())
                .filteredOn(target -> target.group().id().equals("means"))
                .allMatch(risk ->
                        risk.interval().lower() > -1e-12 && risk.interval().upper() > 0.02);
    }

    @Test
    void nonEventsMirrorEvents() {
        Data data = counts(1, 40, 9, 100);
        Estimate events = data.estimate(Data.analysis("--covariates x --degree 1"));
        Estimate others = data.change("y", y -> 2 - y).estimate(Data.analysis("--covariates x --degree 1"));
        assertThat(others.interval().lower()).isCloseTo(-events.interval().upper(), within(1e-8));
        assertThat(others.targets().get(2).interval().upper())
                .isCloseTo(2 - events.targets().get(2).interval().lower(), within(1e-8));
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(strings = {"calibration", "regression"})
    void aboutThreeEventsAreCovered(String estimator) {
        MonteCarlo study = MonteCarlo.of(
                "three events",
                seed -> {
                    Data data = new Data(1500, seed);
                    double[] x = data.put("x", i -> data.random.nextGaussian());
                    data.put("t", i -> data.coin(-2.3 + 0.5 * x[i]));
                    data.put("y", i -> data.coin(-4.3 + 0.5 * x[i]));
                    return data.table();
                },
                0,
                600,
                "--covariates x --no-terms-check --estimator " + estimator);
        assertThat(study.coverage()).isBetween(0.93, 0.995);
    }
}
