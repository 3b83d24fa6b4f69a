package org.counterweight.estimators.proximal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.counterweight.core.InputException;
import org.counterweight.core.result.Estimate;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The default with proxies, where a linear bridge is wrong. */
class FoundBridgeTest {
    private static final String ROLES = "--covariates x,v --treatment-proxies z --outcome-proxies w ";

    /** The ATE is 0.5 in each design. */
    private static Data data(String design, int rows, long seed) {
        Data data = new Data(rows, seed);
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] v = data.put("v", i -> data.random.nextGaussian());
        double[] u = data.put("u", i -> data.random.nextGaussian());
        double[] bend = data.put("bend", i -> design.equals("bent") ? Math.abs(x[i]) + x[i] * v[i] : 0);
        double[] t = data.put("t", i -> data.coin(-1 + 0.6 * x[i] + 0.7 * bend[i] + 0.8 * u[i]));
        data.put("z", i -> t[i] + u[i] + data.random.nextGaussian());
        data.put("w", i -> u[i] - x[i] + 0.5 * v[i] * v[i] + data.random.nextGaussian());
        data.put(
                "y",
                i -> t[i] * (0.5 + (design.equals("varied") ? x[i] : design.equals("hidden") ? u[i] : 0))
                        + x[i]
                        + bend[i]
                        + u[i]
                        + data.random.nextGaussian());
        return data;
    }

    @ParameterizedTest
    @CsvSource({"bent,On found terms", "varied,varies with x", "hidden,w. Its own terms"})
    void itIsRightWhereTheLinearBridgeIsNot(String design, String note) {
        Data data = data(design, 12_000, 1);
        Estimate found = data.estimate(Data.analysis(ROLES));
        assertThat(found.value()).isCloseTo(0.5, within(3 * found.standardError()));
        assertThat(found.notes().get("Bridge")).contains(note);
        assertThat(data.estimate(Data.analysis(ROLES + "--degree 1")).value())
                .isNotCloseTo(0.5, within(3 * found.standardError()));
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(strings = {"bent", "varied", "hidden"})
    void intervalsCover(String design) {
        MonteCarlo study =
                MonteCarlo.of(design, seed -> data(design, 2000, seed).table(), 0.5, 400, ROLES);
        assertThat(study.failures()).isZero();
        assertThat(study.coverage()).isBetween(0.92, 0.98);
    }

    @Test
    void itsRecordedOptionsRepeatItAndAFixedDegreeIsRefused() {
        Data data = data("varied", 1500, 2);
        Data.assertSame(
                data.estimate(Data.analysis(ROLES
                        + "--estimator proximal-gmm --basis power --degree auto --selection search --bridge found")),
                data.estimate(Data.analysis(ROLES)));
        assertThatThrownBy(() -> data.estimate(Data.analysis(ROLES + "--bridge found --degree 2")))
                .isInstanceOf(InputException.class);
    }
}
