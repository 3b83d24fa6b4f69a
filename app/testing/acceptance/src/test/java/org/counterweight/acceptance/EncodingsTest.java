package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.cli.harness.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Text in the encodings that people's programs write. */
class EncodingsTest {
    private static final String CALL = "--outcome y --treatment d --by g";

    @TempDir
    Path folder;

    private Path table(String encoding, String one, String other) throws IOException {
        Random random = new Random(1);
        return Files.write(
                folder.resolve("table.csv"),
                IntStream.range(0, 200)
                        .mapToObj(i -> random.nextInt(100) + "," + i % 2 + "," + (i < 100 ? one : other) + "\n")
                        .collect(Collectors.joining("", "y,d,g\n", ""))
                        .getBytes(encoding));
    }

    @ParameterizedTest
    @CsvSource({
        "ms932, cp932, \u2460\u6771, \u2461\u9AD9", "ms932, shift_jis, \u6771, \u4EAC", "ms949, cp949, \uB620, \uC11C",
                "ISO-8859-1, latin-1, \u00E9, \u00FC",
        "ISO-8859-1, latin1, \u00E9, \u00FC", "UTF-8, utf-8-sig, \u00E9, \u044F", "UTF-8, UTF-8-BOM, \u00E9, \u044F",
                "UTF-8, utf_8, \u00E9, \u044F",
        "UTF-16LE, utf-16-le, \u00E9, \u044F", "UTF-16LE, UCS-2LE, \u00E9, \u044F",
                "x-MacRoman, mac_roman, \u00E9, \u00FC", "x-MacRoman, macintosh, \u00E9, \u00FC",
        "windows-1250, CP1250, \u0141, \u0144", "ISO-8859-15, iso8859_15, \u00E9, \u0153", "GBK, cp936, \u5317, \u4EAC",
                "KOI8-R, koi8_r, \u0434, \u044F"
    })
    void aNameIsTakenAsPythonAndRSpellIt(String encoding, String name, String one, String other) throws IOException {
        JsonNode result = Run.result(table(encoding, one, other), CALL + " --encoding " + name);
        assertThat(result.get("groups").findValuesAsText("group")).containsExactlyInAnyOrder(one, other);
        assertThat(Run.warnings(result)).doesNotContain("assumed-encoding");
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1252, Z\u00FCrich, Gen\u00E8ve",
        "windows-1251, \u041C\u043E\u0441\u043A\u0432\u0430, \u041A\u0430\u0437\u0430\u043D\u044C",
        "windows-31j, \u6771\u4EAC, \u5927\u962A"
    })
    void whatWasAssumedIsSaid(String encoding, String one, String other) throws IOException {
        JsonNode result = Run.result(table(encoding, one, other), CALL);
        assertThat(result.get("groups").findValuesAsText("group")).containsExactlyInAnyOrder(one, other);
        assertThat(result.get("warnings").toString()).contains("assumed-encoding", encoding);
    }

    @Test
    void aHeaderCountsAndAWrongGuessIsNamed() {
        Path inputs = Run.FIXTURES.resolve("inputs");
        assertThat(Run.result(inputs.resolve("head1251.csv"), "--outcome y --treatment d")
                        .get("warnings")
                        .toString())
                .contains("windows-1251");
        assertThat(Run.result(inputs.resolve("cp932.csv"), CALL + " --encoding cp932")
                        .get("groups"))
                .hasSize(2);
        Run.estimate(inputs.resolve("cp932.csv"), CALL + " --encoding utf8")
                .assertRefused(2, "not valid UTF-8", "--encoding");
        Run.estimate(inputs.resolve("cp932.csv"), CALL + " --encoding klingon").assertRefused(2, "latin-1");
    }
}
