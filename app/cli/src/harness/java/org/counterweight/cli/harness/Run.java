package org.counterweight.cli.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.counterweight.cli.Main;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Assumptions;

/** One run of the command line, in this process. */
public record Run(int status, String out, String err) {
    public static final Path FIXTURES = Data.FIXTURES;
    public static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    public static Run of(String... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        return new Run(Main.run(arguments, new PrintWriter(out), new PrintWriter(err)), out.toString(), err.toString());
    }

    /** Runs the command line in a JVM of its own, with these options. */
    public static Run forked(List<String> java, String arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(java);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
        command.addAll(List.of(arguments.split(" ", -1)));
        return java(command);
    }

    /** Runs the {@code java} command with these arguments. */
    public static Run java(List<String> arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(arguments);
        command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
        Path err = Files.createTempFile("counterweight", ".err");
        try {
            Process process =
                    new ProcessBuilder(command).redirectError(err.toFile()).start();
            String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            return new Run(process.waitFor(), out, Files.readString(err));
        } finally {
            Files.delete(err);
        }
    }

    public static Run on(String command, Path file, String options) {
        return of(Stream.concat(Stream.of(command, file.toString()), Arrays.stream(options.split(" +")))
                .toArray(String[]::new));
    }

    public static Run estimate(Path file, String options) {
        return on("estimate", file, options);
    }

    public static JsonNode result(Path file, String options) {
        Run run = estimate(file, options + " --format json");
        assertThat(run.status).as(run.err).isZero();
        return run.json();
    }

    /** Returns a file in the folder with the public data sets, or skips the test. */
    public static Path shared(String name) {
        String folder = System.getProperty("counterweight.shared", "");
        Assumptions.assumeFalse(
                folder.isEmpty(), "Needs the public data sets: give their folder with -Dcounterweight.shared");
        return Path.of(folder, name);
    }

    public static List<String> warnings(JsonNode result) {
        return result.get("warnings").findValuesAsText("code");
    }

    public JsonNode json() {
        try {
            return JSON.readTree(out);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public void assertRefused(int expected, String... phrases) {
        assertThat(status).as(err).isEqualTo(expected);
        assertThat(out).isEmpty();
        assertThat(err).contains(phrases).doesNotContain("Exception", "\tat ");
    }
}
