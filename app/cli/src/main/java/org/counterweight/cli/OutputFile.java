package org.counterweight.cli;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.counterweight.core.InputException;

/** Writes a file whole or not at all: into a neighbour first, which then takes its name. */
public final class OutputFile {
    private static final int MAX_LINKS = 40;

    private OutputFile() {}

    @FunctionalInterface
    interface Content {
        void writeTo(Writer writer) throws IOException;
    }

    /** Refuses a file that cannot be written, or is one of those that are taken. */
    public static void check(Path file, List<Path> taken) {
        if (file.toString().equals("-")) {
            throw new InputException(
                    "An output cannot be '-', as standard output holds the result. Name a file, or write ./- for one called that.");
        }
        if (Files.isRegularFile(file) && !Files.isWritable(file)) {
            throw new InputException("'" + file + "' is read-only. Choose another name, or change its permissions.");
        }
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new InputException("'" + file + "' is not an ordinary file. Name a file to write.");
        }
        Path folder = place(file).getParent();
        if (folder == null || !Files.isDirectory(folder)) {
            throw new InputException("'" + file
                    + "' cannot be written: its folder does not exist. Make the folder, or choose another place.");
        }
        if (taken.stream().anyMatch(other -> isSame(file, other))) {
            throw new InputException(
                    "'" + file
                            + "' is already an input or an output of this call, or lies in a folder that is. Choose another name.");
        }
    }

    /** Standard input may be a file, and any file in a folder of parts is a part. */
    private static boolean isSame(Path output, Path other) {
        if (Files.isDirectory(other)) {
            return place(output).startsWith(place(other));
        }
        try {
            return Files.isSameFile(output, other.toString().equals("-") ? Path.of("/dev/stdin") : other);
        } catch (IOException notBothThere) {
            return place(output).equals(place(other));
        }
    }

    /** Returns where a path leads through every link, whether or not a file is there yet. */
    private static Path place(Path file) {
        Path path = file.toAbsolutePath();
        try {
            for (int links = 0; Files.isSymbolicLink(path) && links < MAX_LINKS; links++) {
                path = path.resolveSibling(Files.readSymbolicLink(path));
            }
            Path folder = path.getParent();
            return Files.exists(path) || folder == null
                    ? path.toRealPath()
                    : folder.toRealPath().resolve(path.getFileName());
        } catch (IOException noSuchFolder) {
            return path;
        }
    }

    /** A replacement starts private, and takes the old file's group and permissions before anything is written to it. */
    private static void create(Path partial, Path target) throws IOException {
        PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
        if (old == null || !Files.exists(target)) {
            return;
        }
        PosixFileAttributes kept = old.readAttributes();
        Files.createFile(partial, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        Set<PosixFilePermission> permissions = new HashSet<>(kept.permissions());
        try {
            Files.getFileAttributeView(partial, PosixFileAttributeView.class).setGroup(kept.group());
        } catch (IOException notAMember) {
            permissions.removeAll(PosixFilePermissions.fromString("---rwx---"));
        }
        Files.setPosixFilePermissions(partial, permissions);
    }

    @FunctionalInterface
    interface Bytes {
        void writeTo(OutputStream out) throws IOException;
    }

    static void write(Path file, Content content) {
        writeBytes(file, out -> {
            Writer writer = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8.newEncoder()));
            content.writeTo(writer);
            writer.flush();
        });
    }

    static void writeBytes(Path file, Bytes content) {
        check(file, List.of());
        try {
            Path target = place(file);
            Path partial = target.resolveSibling(".counterweight-" + UUID.randomUUID() + ".part");
            partial.toFile().deleteOnExit();
            try {
                create(partial, target);
                try (OutputStream out = Files.newOutputStream(partial)) {
                    content.writeTo(out);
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
