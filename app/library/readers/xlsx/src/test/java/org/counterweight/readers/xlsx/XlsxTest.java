package org.counterweight.readers.xlsx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import javax.xml.stream.XMLStreamException;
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

    @Test
    void anyNumberOfEscapedSignsIsRead() throws IOException, XMLStreamException {
        int cells = 60_000;
        int read = 0;
        try (Xml sheet = new Xml(new ByteArrayInputStream(
                ("<s>" + "<f>IF(A1&lt;2,B1&gt;3,0)</f>".repeat(cells) + "</s>").getBytes(StandardCharsets.UTF_8)))) {
            while (sheet.nextWithin("s")) {
                read += sheet.name().equals("f") && sheet.content().equals("IF(A1<2,B1>3,0)") ? 1 : 0;
            }
        }
        assertThat(read).isEqualTo(cells);
    }
}
