package org.counterweight.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.counterweight.cli.Main;

/** One run of the command line. */
record Run(int status, String out, String err) {
    static final Path TABLE = Path.of("../../testing/acceptance/src/test/resources/sim-balancing.csv");

    /** Even a small file has several partitions here. */
    static SparkSession session() {
        return SparkSession.builder()
                .master("local[2]")
                .config("spark.ui.enabled", false)
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.sql.files.maxPartitionBytes", 50_000)
                .config("spark.sql.files.openCostInBytes", 0)
                .getOrCreate();
    }

    static Run locally(String command, Object file, String flags) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        return new Run(
                Main.run(words(command, file, flags), new PrintWriter(out), new PrintWriter(err)),
                out.toString(),
                err.toString());
    }

    static Run onSpark(String command, Object file, String flags) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        return new Run(
                Main.run(
                        words(command, file, flags),
                        new SparkBackend(master -> session()),
                        new PrintWriter(out),
                        new PrintWriter(err)),
                out.toString(),
                err.toString());
    }

    static String[] words(String command, Object file, String flags) {
        return Stream.concat(Stream.of(command, file.toString()), Stream.of((flags + " --format json").split(" +")))
                .toArray(String[]::new);
    }

    JsonNode json() throws IOException {
        assertThat(status).as(err).isZero();
        return new ObjectMapper().readTree(out);
    }

    void assertSameAs(Run local) throws IOException {
        for (String key : List.of("estimate", "standardError")) {
            List<JsonNode> expected = local.json().findValues(key);
            assertThat(json().findValues(key))
                    .isNotEmpty()
                    .zipSatisfy(
                            expected,
                            (found, wanted) ->
                                    assertThat(found.asDouble()).isCloseTo(wanted.asDouble(), withinPercentage(1e-6)));
        }
        for (String key : List.of("used", "terms", "clusters", "options")) {
            assertThat(json().findValues(key)).isEqualTo(local.json().findValues(key));
        }
    }

    void assertRefused(String... phrases) {
        assertThat(status).as(err).isEqualTo(2);
        assertThat(out).contains("\"failure\"").doesNotContain("standardError");
        assertThat(err).contains(phrases).doesNotContain("\tat ").hasLineCount(1);
    }
}
