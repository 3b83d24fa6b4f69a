package org.counterweight.readers.parquet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.TimeZone;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.engine.Source;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ParquetTest {

    @Test
    void namesKeepTheirCaseAndBytesAreText() {
        assertThat(Data.ENGINE
                        .read(Source.of(Data.FIXTURES.resolve("inputs/case.parquet")))
                        .names())
                .containsExactly("Y", "y", "t");
        assertThat(((Column.Text) Data.ENGINE
                                .read(Source.of(Data.FIXTURES.resolve("inputs/binary.parquet")))
                                .column("g"))
                        .levels())
                .hasSize(3);
    }

    @Test
    void partsMustShareTheirColumns(@TempDir Path folder) throws IOException {
        Files.copy(Data.FIXTURES.resolve("inputs/na.parquet"), folder.resolve("part-2.parquet"));
        Files.copy(Data.FIXTURES.resolve("inputs/codes.parquet"), folder.resolve("part-10.parquet"));
        Files.writeString(folder.resolve("_SUCCESS"), "");
        assertThat(Data.ENGINE.read(Source.of(folder)).rows()).isEqualTo(25);
        Files.copy(Data.FIXTURES.resolve("inputs/case.parquet"), folder.resolve("part-11.parquet"));
        assertThatThrownBy(() -> Data.ENGINE.read(Source.of(folder))).hasMessageContaining("lacks the column 'g'");
    }

    @Test
    void aCodecThatIsLackingIsNamed(@TempDir Path folder) throws IOException {
        // In the footer, each column's name is followed by its codec: 1 for snappy and 3 for LZO, both doubled.
        String bytes = Files.readString(Data.FIXTURES.resolve("inputs/na.parquet"), StandardCharsets.ISO_8859_1);
        Path file = Files.writeString(
                folder.resolve("lzo"),
                bytes.replaceAll("(\\x18\\x01[tyg]\\x15)\\x02", "$1\u0006"),
                StandardCharsets.ISO_8859_1);
        assertThatThrownBy(() -> Data.ENGINE.read(Source.of(file))).hasMessageContaining("compressed with LZO");
    }

    @Test
    void noMomentDependsOnTheMachinesZone() {
        TimeZone usual = TimeZone.getDefault();
        List<List<Double>> readings = new ArrayList<>();
        try {
            for (String zone : List.of("UTC", "America/New_York", "Asia/Kolkata")) {
                TimeZone.setDefault(TimeZone.getTimeZone(zone));
                Table table = Data.ENGINE.read(Source.of(Data.FIXTURES.resolve("inputs/times.parquet")));
                readings.add(Stream.of("us", "ms", "ns", "tz", "tzns", "day")
                        .flatMap(name -> IntStream.range(0, table.rows()).mapToObj(table.column(name)::value))
                        .toList());
            }
        } finally {
            TimeZone.setDefault(usual);
        }
        assertThat(readings).containsOnly(readings.get(0));
        assertThat(readings.get(0))
                .contains(Instant.parse("2021-11-07T06:30:00Z").toEpochMilli() / 86_400_000.0);
    }
}
