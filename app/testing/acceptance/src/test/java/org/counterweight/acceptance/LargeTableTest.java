package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.GZIPOutputStream;
import org.counterweight.cli.harness.Run;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The parallel reader, the spill and the vector kernel change how a result is reached, never the result. */
@Tag("slow")
class LargeTableTest {
    private static final String CALL = "--outcome y --treatment d --covariates x*,kind --degree 1";
    private static final int ROWS = 240_000;
    /** The 13 columns take 25 MB, which is more than this heap gives to a table. */
    private static final String SMALL_HEAP = "-Xmx48m";

    @TempDir
    static Path folder;

    private static String text;
    private static Path table;

    @BeforeAll
    static void write() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder lines = new StringBuilder("kind,y,d,x0,x1,x2,x3,x4,x5,x6,x7,x8,x9\n");
        for (int row = 0; row < ROWS; row++) {
            double[] x = random.doubles(10)
                    .map(value -> Math.rint(1000 * value) / 1000)
                    .toArray();
            int d = random.nextDouble() < 0.3 + 0.4 * x[0] ? 1 : 0;
            lines.append("abc".charAt(row % 3))
                    .append(',')
                    .append(d + x[0] + random.nextGaussian())
                    .append(',')
                    .append(d);
            for (double value : x) {
                lines.append(',').append(value);
            }
            lines.append('\n');
        }
        text = lines.toString();
        table = Files.writeString(folder.resolve("table.csv"), text);
    }

    /** A compressed file is never read in parallel. */
    private static Path compress(Path file) throws IOException {
        Path packed = folder.resolve("table.csv.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed)) {
            {
                def.setLevel(0);
            }
        }) {
            Files.copy(file, out);
        }
        return packed;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a,-1.5e-1,1",
                "a,NA,1",
                "\"b\",\" 2 \",0",
                "\"a\nb\",2,0",
                "a,(2),0",
                "a,two,0",
                "a,1e999,0",
                "a,2",
                "\na,2,0"
            })
    void anOddLineMeansTheSameToBothReaders(String start) throws IOException {
        int place = text.indexOf('\n', 5_000_000) + 1;
        Path file = Files.writeString(
                folder.resolve("odd.csv"),
                text.substring(0, place) + start + ",0.5".repeat(10) + "\n"
                        + text.substring(place, text.indexOf('\n', 5_100_000)));
        String call = "--outcome y --treatment d --covariates x0 --by kind --degree 1 --format json";
        Run general = Run.estimate(compress(file), call);
        Run parallel = Run.estimate(file, call);
        assertThat(parallel.status()).isEqualTo(general.status());
        assertThat(parallel.out() + parallel.err())
                .isEqualTo((general.out() + general.err()).replace("table.csv.gz", "odd.csv"));
    }

    @Test
    void aSpilledTableGivesTheSameResultAndLeavesNoFile() throws Exception {
        Path spill = Files.createDirectory(folder.resolve("spill"));
        JsonNode expected = Run.result(table, CALL + " --threads 1");
        for (Path file : List.of(table, compress(table))) {
            Run run = Run.forked(
                    List.of(SMALL_HEAP, "-Djava.io.tmpdir=" + spill),
                    "estimate " + file + " " + CALL + " --threads 2 --format json");
            assertThat(run.err()).isEmpty();
            for (String key : List.of("estimate", "standardError", "balance")) {
                assertThat(run.json().required(key)).isEqualTo(expected.get(key));
            }
            assertThat(spill).isEmptyDirectory();
        }
    }

    @Test
    void aSpillThatCannotBeWrittenIsAClearError() throws Exception {
        Run.forked(List.of(SMALL_HEAP, "-Djava.io.tmpdir=" + table), "estimate " + table + " " + CALL + " --threads 2")
                .assertRefused(2, "cannot be spilled to " + table, "Free some space");
    }

    @Test
    void theVectorKernelAgreesWithThePlainOne() throws Exception {
        JsonNode vector = Run.forked(
                        List.of("--add-modules=jdk.incubator.vector"),
                        "estimate " + table + " " + CALL + " --format json")
                .json();
        assertThat(vector).isEqualTo(Run.result(table, CALL));
    }
}
