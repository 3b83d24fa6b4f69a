package org.counterweight.readers.xlsx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.counterweight.core.Column;
import org.counterweight.engine.Source;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class XlsxTest {

    @ParameterizedTest
    @ValueSource(strings = {"dates", "isodates"})
    void serialAndIsoDatesAgree(String name) {
        Column day = Data.ENGINE
                .read(Source.of(Data.FIXTURES.resolve("inputs/" + name + ".xlsx")))
                .column("day");
        assertThat(day.label(day.value(0))).isEqualTo("2020-01-26");
    }

    @Test
    void aFormulaWithoutAValueIsNamed() {
        assertThatThrownBy(() -> Data.ENGINE.read(Source.of(Data.FIXTURES.resolve("inputs/uncached.xlsx"))))
                .hasMessageContaining("cell B2");
    }
}
