package org.counterweight.cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CellRuleTest {
    private static Column column(List<?> cells, Use use, Reading.Mark mark) {
        ColumnBuilder builder = new ColumnBuilder("c", use, new CellRule(Set.of("-99"), mark, true), () -> "line 2");
        cells.forEach(builder::add);
        return builder.build();
    }

    private static Column column(String cells) {
        return column(List.of(cells.split("/", -1)), Use.VALUES, Reading.Mark.UNKNOWN);
    }

    private static double[] values(Column column) {
        return IntStream.range(0, column.size()).mapToDouble(column::value).toArray();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            $1,200/$950/-$5/($7.50)   | 1200/950/-5/-7.5
            1.200 \u20AC/950 \u20AC     | 1200/950
            1,5 \u20AC/1.200,25 \u20AC  | 1.5/1200.25
            12%/0/7.5 %/-3%           | 0.12/0/0.075/-0.03
            1.200/3,5                 | 1200/3.5
            1,200/3.5                 | 1200/3.5
            1.200/3                   | 1.2/3
            1 234.567/1'000/5-        | 1234.567/1000/-5
            1e3/1.5E-2/.5/5.          | 1000/0.015/0.5/5
            1/None/.a/<NA>/-99.0      | 1/NaN/NaN/NaN/NaN
            2020-01-02/02jan2020/None | 18263/18263/NaN
            1970-01-01T06:00:00+06:00/1970-01-01 12:00 | 0/0.5
            """)
    void readsNumbersAndDates(String cells, String expected) {
        assertThat(values(column(cells)))
                .isEqualTo(Stream.of(expected.split("/", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1,200/950       | --decimal
            $3.459/$3.129   | --decimal
            1.5/2,5         | decimal comma
            $5/\u20AC5       | same unit
            12%/0.5         | same unit
            2020-01-01/5    | is a date
            """)
    void refusesWhatCouldMeanTwoThings(String cells, String cause) {
        assertThatThrownBy(() -> column(cells))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void noneIsALevelAmongWords() {
        assertThat(((Column.Text) column("None/Mild/NA")).levels()).containsExactly("None", "Mild");
    }

    @Test
    void aLongColumnIsDecidedByItsLastCell() {
        List<String> cells = new ArrayList<>(IntStream.range(1000, 4000)
                .mapToObj(i -> i / 1000 + "." + String.valueOf(i).substring(1))
                .toList());
        assertThat(column(cells, Use.VALUES, Reading.Mark.UNKNOWN).value(2500)).isEqualTo(3.5);
        cells.add("0,5");
        assertThat(column(cells, Use.VALUES, Reading.Mark.UNKNOWN).value(2500)).isEqualTo(3500);
        cells.add("refused");
        Column.Text text = (Column.Text) column(cells, Use.VALUES, Reading.Mark.UNKNOWN);
        assertThat(Recoding.numbers(text).value(2500)).isEqualTo(3500);
    }

    @Test
    void aFloatIsTheDecimalThatWasTyped() {
        Random random = new Random(1);
        for (int trial = 0; trial < 5000; trial++) {
            String typed = random.nextInt(1_000_000) + "e" + -random.nextInt(20);
            assertThat(Floats.widen(Float.parseFloat(typed))).isEqualTo(Double.parseDouble(typed));
        }
    }
}
