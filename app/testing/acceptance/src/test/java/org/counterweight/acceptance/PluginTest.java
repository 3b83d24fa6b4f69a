package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.cli.harness.Run;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds the example plugin, and loads it into a command line that runs on the module path. */
class PluginTest {
    private static final Path SOURCES = Path.of("../../../examples/plugin/src/main/java");
    private static final String TABLE =
            Run.FIXTURES.resolve("sim-balancing.csv").toString();
    private static final String CALL =
            "--outcome y --treatment t --covariates x1,x2,x3,x4 --weights weight --cluster site --estimator overlap";

    @TempDir
    Path folder;

    /** Returns the product's jars or class folders, without the tests' own libraries. */
    private static String modulePath() {
        return Arrays.stream(System.getProperty("surefire.test.class.path", System.getProperty("java.class.path"))
                        .split(File.pathSeparator, -1))
                .filter(
                        entry -> !entry.isEmpty()
                                && !entry.matches(
                                        ".*(acceptance|junit|assertj|byte-buddy|archunit|opentest4j|apiguardian|surefire|testkit|testsupport|fastexcel-0|opczip).*"))
                .collect(Collectors.joining(File.pathSeparator));
    }

    private static void tool(String name, String... arguments) {
        assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }

    /** Builds the example, with changes to its text, as a jar in the plugins folder. */
    private Path build(String jar, UnaryOperator<String> change) throws IOException {
        Path work = Files.createTempDirectory(folder, "build");
        List<String> arguments = new ArrayList<>(List.of(
                "--module-path",
                modulePath() + File.pathSeparator + "../../testkit/target/classes",
                "-d",
                work.resolve("classes").toString()));
        try (Stream<Path> files = Files.walk(SOURCES)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                arguments.add(Files.writeString(work.resolve(file.getFileName()), change.apply(Files.readString(file)))
                        .toString());
            }
        }
        tool("javac", arguments.toArray(String[]::new));
        Path plugins = Files.createDirectories(folder.resolve("my plugins"));
        tool(
                "jar",
                "--create",
                "--file",
                plugins.resolve(jar).toString(),
                "-C",
                work.resolve("classes").toString(),
                ".");
        return plugins;
    }

    private Run launch(Path plugins, String call) throws Exception {
        List<String> command = new ArrayList<>(
                List.of("--module-path", modulePath(), "--module", "org.counterweight.cli/org.counterweight.cli.Main"));

        command.addAll(List.of(call.split(" ", -1)));
        command.addAll(List.of("--plugins", plugins.toString()));
        return Run.java(command);
    }

    @Test
    @Tag("slow")
    void theExampleGetsWeightsClustersGroupsAndTheBootstrap() throws Exception {
        Path plugins = build("example.jar", text -> text);
        List<String> lines = Files.readAllLines(Path.of(TABLE));
        Path grouped = Files.write(
                folder.resolve("grouped.csv"),
                IntStream.range(0, lines.size())
                        .mapToObj(i -> lines.get(i) + "," + (i == 0 ? "half" : i % 2))
                        .toList());
        Run run = launch(plugins, "estimate " + grouped + " " + CALL + " --by half --variance bootstrap --format json");
        assertThat(run.err()).isEmpty();
        JsonNode result = run.json();
        assertThat(result.get("groups"))
                .hasSize(2)
                .allMatch(group -> group.get("standardError").asDouble() > 0);
        assertThat(result.get("clusters").asInt()).isGreaterThan(1);
        // Overlap weights from a logistic model balance its terms exactly.
        assertThat(result.at("/balance/differences").findValues("after"))
                .hasSize(4)
                .allMatch(gap -> Math.abs(gap.asDouble()) < 1e-8);

        JsonNode onClassPath = Run.of(Stream.concat(
                                Stream.of("--plugins=" + plugins),
                                Arrays.stream(("estimate " + TABLE + " " + CALL + " --format json").split(" ", -1)))
                        .toArray(String[]::new))
                .json();
        assertThat(onClassPath.get("estimate")).isEqualTo(result.get("estimate"));
        assertThat(result.get("standardError").asDouble())
                .isCloseTo(onClassPath.get("standardError").asDouble(), withinPercentage(15));
        assertThat(launch(plugins, "plugins").out())
                .contains("overlap", "chebyshev", "capped", "small-sample", "--tilt");
        assertThat(launch(plugins, "plugins overlap").out()).contains("--tilt X", "Default: 1.");
    }

    @Test
    void aBrokenJarIsNamed() throws Exception {
        Path plugins = Files.createDirectories(folder.resolve("broken"));
        launch(plugins, "plugins").assertRefused(2, "No jar");
        Files.writeString(plugins.resolve("torn.jar"), "not a jar");
        launch(plugins, "plugins").assertRefused(2, "'torn.jar' cannot be loaded");
    }

    @Test
    @Tag("slow")
    void aProviderThatFailsToStartIsNamedByItsJar() throws Exception {
        launch(
                        build(
                                "failing.jar",
                                text -> text.replace(
                                        "Option.number(\"cap\"", "Option.number(\"cap\" + Integer.parseInt(\"x\")")),
                        "plugins")
                .assertRefused(2, "'failing.jar' cannot be loaded");
    }

    @Test
    void aPluginKeepsAnIdAndAFlagThatTheProductAlsoHas() throws Exception {
        Path plugins = build(
                "clash.jar", text -> text.replace("\"overlap\"", "\"naive\"").replace("\"tilt\"", "\"level\""));
        Run run = launch(
                plugins, "estimate " + TABLE + " " + CALL.replace("overlap", "naive") + " --level 2 --format json");
        assertThat(run.err()).contains("'naive'", "clash.jar", "--level is that of the plugin");
        assertThat(run.json().get("estimand").asText()).isEqualTo("ato");
    }

    @Test
    void aProviderThatGuiceCannotReachCostsOnlyItself() throws Exception {
        Path jar = build(
                        "closed.jar",
                        text -> text.replace(
                                "public final class OverlapWeighting extends Estimator {",
                                "public final class OverlapWeighting extends Estimator { @jakarta.inject.Inject org.counterweight.core.spi.Calibrator calibrator;"))
                .resolve("closed.jar");
        List<String> command = new ArrayList<>(List.of(
                "--module-path",
                modulePath() + File.pathSeparator + jar,
                "--module",
                "org.counterweight.cli/org.counterweight.cli.Main"));
        command.addAll(List.of(("estimate " + TABLE + " " + CALL).split(" ", -1)));
        Run.java(command).assertRefused(2, "opens org.example.plugin to com.google.guice");
        command.set(command.size() - 1, "regression");
        assertThat(Run.java(command).status()).isZero();
    }

    @Test
    @Tag("slow")
    void aMissingModuleIsNamedWithItsJar() throws Exception {
        Path plugins = build(
                "needy.jar",
                text -> text.replace(
                        "requires org.counterweight.core;",
                        "requires org.counterweight.core; requires org.counterweight.testkit;"));
        launch(plugins, "plugins").assertRefused(2, "'needy.jar' needs the module org.counterweight.testkit");
    }
}
