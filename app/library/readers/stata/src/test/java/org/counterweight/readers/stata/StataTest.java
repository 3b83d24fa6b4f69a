package org.counterweight.readers.stata;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.engine.Source;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;

class StataTest {

    @Test
    void valueLabelsFloatsAndOldFormatsAreRead() {
        assertThat(((Column.Numbers) Data.ENGINE
                                .read(Source.of(Data.FIXTURES.resolve("inputs/yesno.dta")))
                                .column("b"))
                        .labels())
                .isEqualTo(Map.of(1.0, "yes", 2.0, "no"));
        assertThat(Data.ENGINE
                        .read(Source.of(Data.FIXTURES.resolve("inputs/float.dta")))
                        .column("dose")
                        .value(1))
                .isEqualTo(0.2);
        assertThat(((Column.Text) Data.ENGINE
                                .read(Source.of(Data.FIXTURES.resolve("inputs/ok-110.dta")))
                                .column("g"))
                        .levels())
                .containsExactly("a", "b", "c");
        assertThat(((Column.Text) Data.ENGINE
                                .read(Source.of(Data.FIXTURES.resolve("inputs/utf8-117.dta")))
                                .column("gg"))
                        .levels())
                .containsExactly("\u0410", "\u041D", "\u0411");
    }

    @Test
    void aValueLabelCanBeDeclaredMissing() {
        assertThat(Data.ENGINE
                        .read(Source.of(Data.FIXTURES.resolve("inputs/yesno.dta"))
                                .withMissing(List.of("no")))
                        .column("b")
                        .value(0))
                .isNaN();
    }

    @Test
    void labelsAndLongTextsFollowTheFilesByteOrder() {
        Table big = Data.ENGINE.read(Source.of(Data.FIXTURES.resolve("inputs/labels_big118.dta")));
        Table little = Data.ENGINE.read(Source.of(Data.FIXTURES.resolve("inputs/labels_little118.dta")));
        assertThat(big.names()).isEqualTo(little.names()).allSatisfy(name -> {
            for (int row = 0; row < little.rows(); row++) {
                assertThat(big.column(name).label(big.column(name).value(row)))
                        .isEqualTo(little.column(name).label(little.column(name).value(row)));
            }
        });
    }
}
