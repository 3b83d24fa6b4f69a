package org.counterweight.estimators.dose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;

class DoseResponseTest {
    private final Data data = Data.confounded(3000, 1);

    DoseResponseTest() {
        double[] dose =
                data.put("t", i -> 5 + 0.6 * data.get("a")[i] + 0.3 * data.get("c")[i] + data.random.nextGaussian());
        data.put(
                "y",
                i -> dose[i]
                        - 0.2 * Math.pow(dose[i] - 5, 2)
                        + 2 * data.get("a")[i]
                        + data.get("c")[i]
                        + 0.5 * data.random.nextGaussian());
    }

    private Estimate run(String flags) {
        return data.estimate(Data.analysis("--covariates a,b,c " + flags));
    }

    @Test
    void itIsTheDefaultForADoseAndRemovesEveryCorrelation() {
        Estimate estimate = run("--dose-degree 2 --variance sandwich");
        assertThat(estimate.provenance().estimator()).isEqualTo("dose-response");
        assertThat(estimate.warnings()).isEmpty();
        Balance balance = estimate.balance().orElseThrow();
        assertThat(balance.differences().get(0).before())
                .isCloseTo(new PearsonsCorrelation().correlation(data.get("t"), data.get("a")), within(1e-10));
        assertThat(balance.differences()).hasSize(3).allMatch(difference -> Math.abs(difference.after()) < 1e-8);
        SetEstimate curve = Data.curves(estimate).get(0);
        List<Double> doses = curve.plot().orElseThrow().at();
        assertThat(curve.targets())
                .hasSize(41)
                .zipSatisfy(
                        doses,
                        (point, dose) -> assertThat(point.value())
                                .isCloseTo(
                                        dose - 0.2 * Math.pow(dose - 5, 2) + 0.5, within(4 * point.standardError())));
        TargetEstimate level = estimate.targets().get(1);
        assertThat(curve.targets().get(20).standardError()).isCloseTo(level.standardError(), within(1e-10));
    }

    @Test
    void theSlopeIsInTheDosesOwnUnits() {
        Estimate plain = run("--dose-degree 3");
        data.change("t", dose -> 1e6 + 1000 * dose).change("y", y -> 1e7 + 1000 * y);
        Data.assertSame(run("--dose-degree 3"), plain);
    }

    @Test
    void aBendThatTheCurveLacksWarns() {
        assertThat(run("--dose-degree 1").warnings())
                .anyMatch(warning -> warning.message().contains("--dose-degree 2"));
    }

    @Test
    void theCurveTakesTheDegreeThatItNeeds() {
        Estimate chosen = run("");
        assertThat(chosen.notes().get("Curve")).contains("degree 2");
        assertThat(chosen.warnings()).isEmpty();
        Data.assertSame(chosen, run("--dose-degree 2"));
        assertThat(run("--estimator dose-response --degree 1").provenance().options())
                .containsEntry("dose-degree", "1");
        data.put("y", i -> data.get("y")[i] + 0.2 * Math.pow(data.get("t")[i] - 5, 2));
        assertThat(run("").notes().get("Curve")).startsWith("A line");
    }

    @Test
    void regressionCarriesWhatNoWeightsCanBalance() {
        double[] a = data.get("a");
        double[] dose = data.put("t", i -> 3 * a[i] + 2 * Math.abs(a[i]) + data.random.nextGaussian());
        data.put("y", i -> dose[i] * (1 + 0.5 * a[i]) + 4 * Math.abs(a[i]) + data.random.nextGaussian());
        Estimate estimate = run("");
        assertThat(Data.warnings(estimate)).contains("inexact-balance");
        assertThat(estimate.value()).isCloseTo(1, within(3 * estimate.standardError()));
        assertThat(estimate.standardError()).isLessThan(0.05);
    }

    @Test
    void aDoseThatTheCovariatesDetermineHasNoSolution() {
        data.put("t", i -> data.get("c")[i] + 0.1 * data.random.nextDouble());
        assertThatThrownBy(() -> run(""))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContaining("unrelated to the covariates");
        data.change("t", Math::floor);
        assertThatThrownBy(() -> run("--estimator dose-response --dose-degree 2"))
                .hasMessageContaining("too few values");
    }

    @Test
    void theDefaultFindsACurveThatConfounds() {
        double[] curve = data.put("curve", i -> Math.abs(data.get("a")[i]));
        double[] dose = data.put("t", i -> 1.5 * curve[i] + data.random.nextGaussian());
        data.put("y", i -> dose[i] + 3 * curve[i] + 0.3 * data.random.nextGaussian());
        assertThat(run("--degree 1").value()).isGreaterThan(1.2);
        assertThat(run("").value()).isCloseTo(1, within(0.04));
    }
}
