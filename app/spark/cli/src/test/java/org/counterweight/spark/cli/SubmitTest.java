package org.counterweight.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jar for spark-submit, beside Spark's own jars and nothing else. */
class SubmitTest {
    private static final Path JAR = Path.of("target/counterweight-spark.jar");
    private static final Path SPARK = Path.of("../home/target/jars");

    @Test
    void everyClassIsInOurPackages() throws IOException {
        try (JarFile jar = new JarFile(JAR.toFile())) {
            assertThat(jar.stream().map(JarEntry::getName).filter(name -> name.endsWith(".class")))
                    .hasSizeGreaterThan(1000)
                    .allMatch(name -> name.startsWith("org/counterweight/"));
        }
    }

    @Test
    void sparkSubmitRunsIt(@TempDir Path folder) throws Exception {
        String call = "--outcome y --treatment t --covariates x1,x2 --degree 1 --cluster site --verbose";
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@src/main/launch/java.options",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                SPARK + "/*",
                "org.apache.spark.deploy.SparkSubmit",
                "--master",
                "local[2]",
                JAR.toString()));
        command.addAll(List.of(Run.words("estimate", Run.TABLE, call)));
        Path err = folder.resolve("err.txt");
        Process process =
                new ProcessBuilder(command).redirectError(err.toFile()).start();
        String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        new Run(process.waitFor(), out, Files.readString(err)).assertSameAs(Run.locally("estimate", Run.TABLE, call));
    }
}
