package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.counterweight.cli.harness.Run;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Java in the docs is either quoted from an example that is built and tested, or is compiled and run here. */
class DocumentationTest {
    private static final Path ROOT = Path.of("../../..");

    private static List<String> snippets(String page) throws IOException {
        List<String> found = Pattern.compile("(?s)```java\n(.*?)```")
                .matcher(Files.readString(ROOT.resolve(page)))
                .results()
                .map(match -> match.group(1))
                .toList();
        assertThat(found).isNotEmpty();
        return found;
    }

    @Test
    void theReadmeShowsWhatItsFirstCommandPrints() throws IOException {
        Matcher example = Pattern.compile("(?s)```sh\n./counterweight estimate (\\S+) (.*?)\n```\\s+```text\n(.*?)```")
                .matcher(Files.readString(ROOT.resolve("README.md")));
        assertThat(example.find()).isTrue();
        String printed = Run.estimate(
                        ROOT.resolve(example.group(1)), example.group(2).replace("\\\n", ""))
                .out();
        assertThat(printed).containsSubsequence(example.group(3).split("  \\.\\.\\.\n", -1));
    }

    @Test
    void extendingQuotesTheExample() throws IOException {
        StringBuilder example = new StringBuilder();
        try (Stream<Path> files = Files.walk(ROOT.resolve("examples"))) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".java")).toList()) {
                example.append(Files.readString(file).replaceAll("\\s", ""));
            }
        }
        snippets("docs/extending.md")
                .forEach(snippet -> assertThat(example.toString()).contains(snippet.replaceAll("\\s", "")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"docs/embedding.md", "README.md"})
    void snippetsRun(String page, @TempDir Path folder) throws Exception {
        String given = page.equals("README.md")
                ? "Table table = Table.empty().with(\"wage\", y).with(\"college\", d).with(\"nearc4\", z).with(\"age\", x).with(\"black\", half);"
                : "";
        Path source = Files.writeString(
                folder.resolve("Snippets.java"), """
                import com.google.inject.*;
                import java.util.*;
                import org.counterweight.core.*;
                import org.counterweight.core.result.*;
                import org.counterweight.engine.*;

                public class Snippets {
                    public static void run(java.nio.file.Path file, double[] y, double[] d, double[] z, double[] x, double[] half) {
                """ + given + String.join("", snippets(page)) + "}}");
        String path = System.getProperty("surefire.test.class.path", System.getProperty("java.class.path"));
        assertThat(ToolProvider.findFirst("javac")
                        .orElseThrow()
                        .run(System.out, System.err, "-proc:none", "-cp", path, source.toString()))
                .isZero();
        Data data = Data.confounded(1000, 1);
        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            loader.loadClass("Snippets")
                    .getDeclaredMethods()[0]
                    .invoke(
                            null,
                            ROOT.resolve("examples/simulated-instrument.csv"),
                            data.get("y"),
                            data.get("t"),
                            data.get("z"),
                            data.get("a"),
                            data.get("c"));
        }
    }
}
