package org.counterweight.runtime;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.InputException;

/** Runs the programs of a JDK, an image or the system. */
record JdkTools(Path home) {
    /** Returns the tools of the JDK that runs this program. */
    static JdkTools running() {
        JdkTools tools = new JdkTools(Path.of(System.getProperty("java.home")));
        if (!tools.has("jlink")) {
            throw new InputException(
                    "Building a runtime needs a JDK, but this Java has no jlink. Run it from the archive or a clone, with JAVA_HOME set to a JDK.");
        }
        return tools;
    }

    boolean has(String name) {
        return Files.exists(program(name));
    }

    private Path program(String name) {
        Path windows = home.resolve("bin/" + name + ".exe");
        return Files.exists(windows) ? windows : home.resolve("bin/" + name);
    }

    /** Returns what a program printed. No shell sees the arguments. */
    String run(String name, Object... arguments) throws IOException {
        List<String> command = Stream.concat(Stream.of(program(name)), Arrays.stream(arguments))
                .map(Object::toString)
                .toList();
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        try (InputStream printed = process.getInputStream()) {
            String output = new String(printed.readAllBytes(), StandardCharsets.UTF_8).strip();
            if (process.waitFor() != 0) {
                throw new IOException(
                        name + " failed: " + output.lines().limit(5).collect(Collectors.joining(" ")));
            }
            return output;
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new IOException(name + " was interrupted", interrupted);
        } finally {
            process.destroy();
        }
    }
}
