package org.counterweight.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.UUID;
import org.counterweight.core.InputException;

/** Writes a file whole or not at all: into a neighbour first, which then takes its name. */
public final class OutputFile {
    private OutputFile() {}

    @FunctionalInterface
    interface Content {
        void writeTo(Writer writer) throws IOException;
    }

    /** Refuses a file that cannot be written, or is one of those that are taken. */
    public static void check(Path file, List<Path> taken) {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new InputException("'" + file + "' is not an ordinary file. Name a file to write.");
        }
        Path folder = file.toAbsolutePath().getParent();
        if (folder == null || !Files.isDirectory(folder)) {
            throw new InputException("'" + file
                    + "' cannot be written: its folder does not exist. Make the folder, or choose another place.");
        }
        if (taken.stream().anyMatch(other -> isSame(file, other))) {
            throw new InputException(
                    "'" + file + "' is already an input or an output of this call. Choose another name.");
        }
    }

    private static boolean isSame(Path first, Path second) {
        try {
            return Files.isSameFile(first, second);
        } catch (IOException notBothThere) {
            return first.toAbsolutePath()
                    .normalize()
                    .equals(second.toAbsolutePath().normalize());
        }
    }

    static void write(Path file, Content content) {
        check(file, List.of());
        try {
            Path target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
            Path partial = target.resolveSibling(".counterweight-" + UUID.randomUUID() + ".part");
            partial.toFile().deleteOnExit();
            try {
                try (Writer writer = Files.newBufferedWriter(partial, StandardCharsets.UTF_8)) {
                    content.writeTo(writer);
                }
                Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException | UncheckedIOException failure) {
            String reason = failure instanceof AccessDeniedException
                    ? "its folder may not be written to"
                    : failure.getMessage();
            throw new InputException(
                    "'" + file + "' cannot be written: " + reason + ". Nothing was changed; choose another place.",
                    failure);
        }
    }
}
