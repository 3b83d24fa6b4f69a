package org.counterweight.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assertions.assertSame;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.IntStream;
import org.counterweight.core.result.Estimate;
import org.counterweight.report.Json;
import org.counterweight.report.JsonReport;

/** Compares whole results: every number to 1e-8 of its size or of 1, and everything else exactly. */
final class Results {
    private Results() {}

    static void assertSame(Estimate spark, Estimate local) {
        assertThat(spark.value()).isCloseTo(local.value(), withinPercentage(1e-6));
        assertThat(spark.standardError()).isCloseTo(local.standardError(), withinPercentage(1e-6));
        assertSame(JsonReport.of(spark), JsonReport.of(local));
    }

    static void assertSame(Json spark, Json local) {
        try {
            compare("", new ObjectMapper().readTree(spark.toString()), new ObjectMapper().readTree(local.toString()));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Trees cannot run on Spark, so only the local result advises them, and last. */
    private static void compare(String path, JsonNode spark, JsonNode local) {
        if (local instanceof ObjectNode warning
                && warning.path("remedies").toString().contains("tree-calibration")) {
            warning.put(
                    "message",
                    warning.get("message").asText().replaceFirst(" (Or try|Try) [^.]*tree-calibration.*", ""));
            warning.withArray("remedies").remove(warning.get("remedies").size() - 1);
        }
        assertThat(spark.size()).as(path).isEqualTo(local.size());
        if (local.isNumber()) {
            assertThat(spark.doubleValue())
                    .as(path)
                    .isCloseTo(local.doubleValue(), within(1e-8 * Math.max(1, Math.abs(local.doubleValue()))));
        } else if (local.isObject()) {
            local.properties()
                    .forEach(field ->
                            compare(path + "/" + field.getKey(), spark.required(field.getKey()), field.getValue()));
        } else if (local.isArray()) {
            IntStream.range(0, local.size()).forEach(i -> compare(path + "/" + i, spark.get(i), local.get(i)));
        } else {
            assertThat(spark).as(path).isEqualTo(local);
        }
    }
}
