package org.counterweight.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.spi.TableReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTableReaderTest {
    @TempDir
    Path folder;

    private Table read(String text, String... labels) throws IOException {
        Path file = Files.writeString(folder.resolve("table.csv"), text);
        return new CsvTableReader().read(file, new TableReader.Request(Set.of(), Set.of(labels), Set.of("-99")));
    }

    @Test
    void readsQuotesMarksAndMissingValuesAndKeepsLineNumbers() throws IOException {
        Table table = read("\uFEFF\"a\", b\r\n1,\"x,\ny\"\r\n\r\nNA,\r\n-99,z\r\n 2.5e1 ,z");
        assertThat(IntStream.range(0, 4).mapToDouble(table.column("a")::value).toArray())
                .containsExactly(1, Double.NaN, Double.NaN, 25);
        assertThat(((Column.Text) table.column("b")).levels()).containsExactly("x,\ny", "z");
        assertThat(table.place(3)).isEqualTo("line 7");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1d", "2f", "0x1p3", "1e", "--1"})
    void onlyDecimalNumbersAreNumbers(String cell) throws IOException {
        assertThat(read("a\n1\n" + cell).column("a")).isInstanceOf(Column.Text.class);
    }

    @Test
    void labelsKeepTheirSpelling() throws IOException {
        Table table = read("id\n12345678901234567890\n12345678901234567891\n007", "id");
        assertThat(((Column.Text) table.column("id")).levels())
                .containsExactly("12345678901234567890", "12345678901234567891", "007");
    }

    @Test
    void aLateWordTurnsALongNumericColumnIntoText() throws IOException {
        String numbers = IntStream.range(0, 20_000).mapToObj(i -> i + ".5\n").collect(Collectors.joining());
        assertThat(read("a\n" + numbers).column("a").value(19_999)).isEqualTo(19_999.5);
        Column column = read("a\n" + numbers + "d\n").column("a");
        assertThat(List.of(column.label(column.value(7)), column.label(column.value(20_000))))
                .containsExactly("7.5", "d");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"a,b/1,2/3|Line 3 has 1 field", "a,a/1,2|both named 'a'", "''|empty", "a,b/1,\"2/3,4|quot"})
    void refusesMalformedFiles(String text, String message) {
        assertThatThrownBy(() -> read(text.replace('/', '\n')))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }
}
