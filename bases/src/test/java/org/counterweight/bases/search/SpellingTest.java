package org.counterweight.bases.search;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpellingTest {
    @ParameterizedTest
    @CsvSource({
        "62, 63, 62",
        "47.3182, 48.0071, 48",
        "0.12341, 0.12379, 0.1235",
        "-0.3, 0.2, 0",
        "-1.27, -1.19, -1.2",
        "59, 60, 59",
        "-4, 0, -4"
    })
    void aThresholdHasFewDigits(double from, double below, double written) {
        assertThat(Spelling.shortest(from, below)).isEqualTo(written);
    }

    @Test
    void andPartsTheRowsAsTheStepDoes() {
        Random random = new Random(1);
        for (int trial = 0; trial < 5000; trial++) {
            double from = random.nextGaussian() * Math.pow(10, random.nextInt(40) - 20);
            double below = Math.nextUp(from + Math.abs(from) * Math.pow(10, -random.nextInt(18)));
            assertThat(Spelling.shortest(from, below))
                    .isGreaterThanOrEqualTo(from)
                    .isLessThan(below);
        }
    }
}
