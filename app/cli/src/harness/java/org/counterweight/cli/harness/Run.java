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
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.counterweight.cli.Backend;
import org.counterweight.cli.Main;
import org.counterweight.cli.PredictionsFile;
import org.counterweight.core.Input;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Warning;
import org.counterweight.engine.Counterweight;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Assumptions;

/** One run of the command line, in this process. */
public record Run(int status, String out, String err) {
    public static final Path FIXTURES = Data.FIXTURES;
    public static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    /** Each remedy is followed once for each call. */
    private static final Set<List<String>> FOLLOWED = ConcurrentHashMap.newKeySet();

    private static final Pattern ADVICE = Pattern.compile("(?:Try|Or try) (--[^,]*?)(?: without (.*?))?, which ");

    /** Runs a command, and then checks that each change that an estimate's output advises is accepted as it is printed. */
    public static Run of(String... arguments) {
        Run run = once(arguments);
        List<String> given = List.of(arguments);
        if (given.indexOf("estimate") == 0 && Collections.disjoint(given, List.of("--config", "-", "--client"))) {
            ADVICE.matcher((run.out + run.err).replaceAll("\\s+", " "))
                    .results()
                    .map(advice -> changed(
                            given,
                            List.of(advice.group(1).replace("'", "").split(" ", -1)),
                            Objects.toString(advice.group(2), "")))
                    .filter(FOLLOWED::add)
                    .forEach(call -> {
                        StringWriter err = new StringWriter();
                        int status = Main.run(
                                call.toArray(String[]::new),
                                new Trial(),
                                new PrintWriter(new StringWriter()),
                                new PrintWriter(err));
                        assertThat(status).as("%s: %s", call, err).isEqualTo(3);
                    });
        }
        return run;
    }

    /** A backend that only tries a call out, and then ends it with status 3. */
    private static Backend.Input tryOut(Counterweight engine, Backend.Call call) {
        Data.tryOut(engine, engine.read(call.source(), call.analysis()), call.analysis());
        throw new NoSolutionException("Accepted");
    }

    /** Returns a call with some flags given anew, and without others or its files of output. */
    private static List<String> changed(List<String> call, List<String> flags, String without) {
        List<String> gone = new ArrayList<>(flags);
        gone.addAll(List.of((without + " --report --weights-out --id").split(",? ", -1)));
        List<String> kept = new ArrayList<>();
        boolean keeps = true;
        for (String word : call) {
            keeps = word.startsWith("--") ? !gone.contains(word.split("=", 2)[0]) : keeps;
            if (keeps) {
                kept.add(word);
            }
        }
        kept.addAll(flags);
        return kept;
    }

    private static Run once(String... arguments) {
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

    /** Runs a call only until it is known to be accepted. */
    private static final class Trial implements Backend {
        @Override
        public Input read(Counterweight engine, Call call) {
            return tryOut(engine, call);
        }

        @Override
        public List<Warning> predict(
                Counterweight engine, Call call, PredictionsFile file, Consumer<PredictionsFile.Piece> sink) {
            throw new AssertionError("A prediction gives no advice that names flags");
        }
    }
}
