package org.counterweight.cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Dates and periods as people spell them. */
class TimesTest {
    private static Column column(List<String> cells, Use use, String order) {
        ColumnBuilder builder =
                new ColumnBuilder("c", use, new CellRule(Set.of(), Reading.Mark.UNKNOWN, true, order), () -> "line 2");
        cells.forEach(builder::add);
        return builder.build();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "dd/MM/yyyy",
                "M/d/yyyy",
                "d.M.yyyy",
                "MM-dd-yyyy",
                "yyyy.MM.dd",
                "d MMMM yyyy",
                "MMM d, yyyy",
                "dd-MMM-yyyy",
                "M/d/yyyy h:mm a",
                "dd/MM/yyyy HH:mm:ss"
            })
    void aColumnShowsItsOwnOrder(String pattern) {
        Random random = new Random(1);
        // Until the last cell there are more spellings than are kept, and every day could be a month.
        List<LocalDateTime> times = Stream.concat(
                        Stream.generate(() -> LocalDateTime.of(
                                        1950 + random.nextInt(80),
                                        1 + random.nextInt(12),
                                        1 + random.nextInt(12),
                                        pattern.contains(":") ? 3 * random.nextInt(8) : 0,
                                        0))
                                .limit(3000),
                        Stream.of(LocalDateTime.of(2020, 1, 15, 0, 0)))
                .toList();
        for (Use use : List.of(Use.VALUES, Use.BOTH, Use.UNKNOWN)) {
            Column column = column(
                    times.stream()
                            .map(DateTimeFormatter.ofPattern(pattern, Locale.US)::format)
                            .toList(),
                    use,
                    "auto");
            assertThat(IntStream.range(0, times.size())
                            .mapToDouble(column::value)
                            .toArray())
                    .isEqualTo(times.stream()
                            .mapToDouble(time -> (double) time.toEpochSecond(ZoneOffset.UTC) / 86_400)
                            .toArray());
        }
    }

    @Test
    void whereItDoesNotTheUserIsAsked() {
        List<String> cells = List.of("01/01/1970", "01/02/1970");
        assertThatThrownBy(() -> column(cells, Use.VALUES, "auto"))
                .hasMessageContainingAll("'01/02/1970'", "--date-order");
        assertThat(column(cells, Use.VALUES, "day-first").value(1)).isEqualTo(31);
        assertThat(column(cells, Use.VALUES, "month-first").value(1)).isEqualTo(1);
        assertThat(((Column.Text) column(cells, Use.LABELS, "auto")).levels()).isEqualTo(cells);
        assertThatThrownBy(() -> column(List.of("15/01/2020", "01/15/2020"), Use.VALUES, "auto"))
                .hasMessageContaining("one way");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2010Q3;2010q4;2011-Q1;2011 Q3          | 0;1;2;4
            Q4 2010;Q1 2011;3Q2011                 | 0;1;3
            2019-11;2019-12;2020-02                | 0;1;3
            2019m11;2019M12;2020m2                 | 0;1;3
            Nov 2019;December 2019;2020-Feb        | 0;1;3
            11/2019;12/2019;02/2020                | 0;1;3
            2020-W52;2020-W53;2021-W01;2021w3      | 0;1;2;4
            2019W52;2020W01;2020W03                | 0;1;3
            2019H2;2020H1;2021H1                   | 0;1;3
            2009-10;2010-11;2012-13                | 0;1;3
            wave 9;wave 10;wave 12                 | 0;1;3
            FY2019;FY2020;FY2022                   | 0;1;3
            201003;201004;201102                   | 0;1;3
            201011;201012;201102                   | 0;1;3
            201009;201012;201106                   | 0;1;3
            20103;20104;20112                      | 0;1;3
            2010.3;2010.4;2011.2                   | 0;1;3
            2010.11;2010.12;2011.02                | 0;1;3
            2010.5;2010.75;2011.25                 | 0;1;3
            2010.83;2010.92;2011.08                | 0;1;3
            20191130;20191231;20200229             | 0;1;3
            2019-11-30;2019-12-31;2020-02-29       | 0;1;3
            2016-03-01;2017-03-20;2019-02-11       | 0;1;3
            2020-01-06;2020-01-20;2020-02-17       | 0;1;3
            2020-01-02;2020-01-03;2020-01-06       | 0;1;2
            2020-01-03;2020-01-04;2020-01-06       | 0;1;3
            2020-01-01;2020-02-18;2020-05-01       | 0;1;2
            2000;2002;2006                         | 2000;2002;2006
            0.5;1;2.5                              | 0.5;1;2.5
            43845;43876;43936                      | 0;1;3
            """)
    void periodsAreCounted(String spelled, String counts) {
        List<String> labels = List.of(spelled.split(";", -1));
        Periods periods = Periods.ofText(labels).orElseThrow();
        assertThat(labels.stream().map(periods.counts()::get))
                .containsExactlyElementsOf(
                        Stream.of(counts.split(";", -1)).map(Double::valueOf).toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"before;after", "2010Q1;2010-05", "2010Q5;2011Q1", "Jan20;Feb20", "2010Q1;2010"})
    void otherTextIsNot(String spelled) {
        assertThat(Periods.ofText(List.of(spelled.split(";", -1)))).isEmpty();
    }
}
