package org.counterweight.cells;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TextDecoderTest {
    @Test
    void unicodeIsKnownFromOneShortLabel() {
        Random random = new Random(1);
        int[][] scripts = {
            {0xC0, 0x17F},
            {0x391, 0x3C9},
            {0x410, 0x44F},
            {0x5D0, 0x5EA},
            {0x627, 0x64A},
            {0x3041, 0x3093},
            {0x4E00, 0x9FA0},
            {0xAC00, 0xD7A3}
        };
        List<String> misread = new ArrayList<>();
        for (int trial = 0; trial < 4000; trial++) {
            int[] script = scripts[trial % scripts.length];
            int[] letters =
                    random.ints(1 + random.nextInt(8), script[0], script[1]).toArray();
            String label = (random.nextBoolean() ? "y,t,g\n1,0,S" : "") + new String(letters, 0, letters.length);
            if (!new TextDecoder(Optional.empty())
                    .decode(label.getBytes(StandardCharsets.UTF_8))
                    .equals(label)) {
                misread.add(label);
            }
        }
        assertThat(misread).isEmpty();
    }

    @Test
    void decodingNeverMergesDistinctBytes() {
        TextDecoder decoder = new TextDecoder(Optional.of(StandardCharsets.UTF_8));
        assertThat(Stream.concat(
                                IntStream.range(128, 256).mapToObj(b -> new byte[] {(byte) b}),
                                Stream.of("\u00E9".getBytes(StandardCharsets.UTF_8)))
                        .map(decoder::decode))
                .doesNotHaveDuplicates();
    }
}
