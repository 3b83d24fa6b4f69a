package org.counterweight.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.counterweight.core.NoSolutionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WritingTest {
    @ParameterizedTest
    @CsvSource({"0.28657,0.03884,0.2866", "10542.4,1453,10542", "-0.004,48.5,0.0"})
    void anEstimateIsRoundedByItsError(double estimate, double error, String expected) {
        assertThat(new Figures(estimate, error).format(estimate)).isEqualTo(expected);
    }

    @Test
    void usersTextStaysText() {
        assertThat(TextPage.blank()
                        .table(List.of(List.of("\u001b[2J", "1"), List.of("b", "22")), 0)
                        .toString())
                .isEqualTo("  <U+001B>[2J    1\n  b             22\n");
        assertThat(Canvas.escape("<img src='x'>&")).doesNotContain("<", ">", "'");
    }

    @Test
    void jsonHasNullForWhatIsNotFiniteAndOmitsWhatIsAbsent() {
        assertThat(Json.document()
                        .put("p", Double.NaN)
                        .put("arm", Optional.empty())
                        .toString()
                        .replaceAll("\\s", ""))
                .isEqualTo("{\"schema\":1,\"p\":null}");
    }

    @Test
    void aFailureNamesItsArmAndTerms() {
        assertThat(JsonReport.failure(new NoSolutionException("None.")
                                .withArm("t = 1")
                                .withTerms(List.of("age")))
                        .toString()
                        .replaceAll("\\s", ""))
                .contains("\"code\":\"no-solution\"", "\"arm\":\"t=1\"", "\"terms\":[\"age\"]");
    }

    @Test
    void everyAxisHasSeveralTicks() {
        Random random = new Random(1);
        for (int trial = 0; trial < 2000; trial++) {
            double low = random.nextGaussian() * 100;
            assertThat(Canvas.ticks(low, low + Math.exp(3 * random.nextGaussian())).length)
                    .isBetween(2, 7);
        }
    }
}
