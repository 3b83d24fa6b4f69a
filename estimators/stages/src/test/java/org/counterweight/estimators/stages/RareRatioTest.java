package org.counterweight.estimators.stages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.counterweight.algebra.Student;
import org.counterweight.core.result.Estimate;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;

class RareRatioTest {
    private static double wilson(double risk, double size, double critical) {
        double added = critical * critical / size;
        return (risk + added / 2 + critical * Math.sqrt(risk * (1 - risk) / size + added / size / 4)) / (1 + added);
    }

    @Test
    void aRatioOfRisksJoinsTheLogarithmsOfTheirLimits() {
        Data data = new Data(1500, 1);
        data.put("t", i -> i < 500 ? 1 : 0);
        data.put("y", i -> i < 3 || i >= 1480 ? 1 : 0);
        Estimate estimate = data.estimate(Data.analysis("--estimator naive --scale ratio"));
        double critical = new Student(estimate.degreesOfFreedom()).critical(0.95);
        double reach = Math.hypot(
                Math.log(wilson(0.006, 500, critical) / 0.006), Math.log(0.02 / wilson(0.02, 1000, -critical)));
        assertThat(estimate.interval().upper()).isCloseTo(0.3 * Math.exp(reach), within(1e-8));
        assertThat(estimate.interval(1 - estimate.pValue()).upper()).isCloseTo(1, within(1e-8));
    }
}
