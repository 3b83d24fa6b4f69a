package org.counterweight.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A call from Python or R. Its arguments are in the file {@code call} of the client's private folder, each ending in a zero byte, so no shell sees them. */
record ClientCall(Path folder) {
    static final String FLAG = "--call";

    String[] arguments() throws IOException {
        String[] ended = Files.readString(folder.resolve("call")).split("\0", -1);
        return Arrays.copyOf(ended, ended.length - 1);
    }

    /** Runs the call in this process, which ends with it or with its parent. */
    int runAlone() {
        whenParentEnds(() -> {
            abandon();
            System.exit(0);
        });
        try {
            return Main.run(arguments(), new LocalBackend());
        } catch (IOException gone) {
            System.err.println("The call could not be read: " + gone);
            return Failures.BUG;
        }
    }

    static void whenParentEnds(Runnable action) {
        ProcessHandle.current().parent().ifPresent(parent -> {
            CompletableFuture<Void> unused = parent.onExit().thenRun(action);
        });
    }

    /** Removes the folder, with its copy of the data, for a client that ended before it could. */
    void abandon() {
        File[] files = folder.toFile().listFiles();
        if (files != null && folder.getFileName().toString().startsWith("counterweight-")) {
            Stream.concat(Stream.of(files), Stream.of(folder.toFile())).forEach(File::delete);
        }
    }
}
