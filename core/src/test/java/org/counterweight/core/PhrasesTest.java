package org.counterweight.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PhrasesTest {
    @Test
    void suggestsTheNearestNameOrListsThem() {
        List<String> known = List.of("wage", "age", "college");
        assertThat(Phrases.suggestion("COLEGE", known)).isEqualTo("Did you mean 'college'?");
        assertThat(Phrases.suggestion("wgae", known)).isEqualTo("Did you mean 'wage'?");
        assertThat(Phrases.suggestion("zzzzzz", known)).isEqualTo("Choose from 'wage', 'age' and 'college'.");
    }

    @ParameterizedTest
    @CsvSource({"0.123456,0.1235", "-12345.6,-12346", "0,0", "1e-9,1.000e-09", "100,100"})
    void roundsNumbersForReading(double value, String text) {
        assertThat(Phrases.number(value)).isEqualTo(text);
    }
}
