package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.counterweight.cli.harness.Run;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** Compares the command line with an independent implementation. */
class ReferenceCasesTest {
    @TestFactory
    Stream<DynamicTest> simulatedTables() throws IOException {
        return Stream.concat(cases(Run.FIXTURES.resolve("cases.json")), cases(Run.FIXTURES.resolve("beyond.json")))
                .map(known -> check(known, Run.FIXTURES));
    }

    @TestFactory
    Stream<DynamicTest> publicDataSets() throws IOException {
        List<JsonNode> real = Stream.concat(
                        cases(Run.shared("reference/cases.json")), cases(Run.shared("reference/beyond.json")))
                .filter(known -> !known.get("arguments").asText().startsWith("sim-"))
                .toList();
        assertThat(real).hasSize(18);
        return real.stream().map(known -> check(known, Run.shared("data")));
    }

    @Tag("slow")
    @TestFactory
    Stream<DynamicTest> panelsStrategiesAndMediators() throws IOException {
        return cases(Run.shared("reference/next.json")).map(known -> check(known, Run.shared("data")));
    }

    private static Stream<JsonNode> cases(Path file) throws IOException {
        return Run.JSON.readTree(file.toFile()).valueStream();
    }

    private static DynamicTest check(JsonNode known, Path folder) {
        return DynamicTest.dynamicTest(known.get("id").asText(), () -> {
            String[] call = known.get("arguments").asText().split(" ", 2);
            JsonNode result = Run.result(folder.resolve(call[0]), call[1]);
            for (String key : known.has("standardError") ? List.of("estimate", "standardError") : List.of("estimate")) {
                double expected = known.get(key).asDouble();
                double scale =
                        Math.max(Math.abs(expected), known.path("standardError").asDouble(1));
                assertThat(result.get(key).asDouble()).as(key).isCloseTo(expected, within(1e-6 * scale));
            }
        });
    }
}
