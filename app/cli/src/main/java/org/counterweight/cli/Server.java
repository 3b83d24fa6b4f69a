package org.counterweight.cli;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.counterweight.core.InputException;
import org.counterweight.engine.Counterweight;
import org.jspecify.annotations.Nullable;

/**
 * Runs one client's calls in turn, over the standard streams, so that they find the code compiled.
 *
 * <p>A call is a line that names a folder, that of a {@link ClientCall}. The answer is {@code started}, what the
 * command prints, and {@code done STATUS}; its log goes to {@code log.txt} in the folder. A call that needs a process of its own gets {@code declined}.
 *
 * <p>The process ends, without a word, with its input or its parent, after some idle seconds, or when it is called after its folder or a jar has changed.
 */
final class Server {
    static final String FLAG = "--serve";

    /** After so many idle seconds the heap is given back. Calls in a loop reuse it. */
    private static final int PAUSE = 2;

    /** A plugin's classes are never unloaded, so a process that has met so many sets of them makes way for another. */
    private static final int MOST_ENGINES = 20;

    /** A frame's file keeps its space until its mapping is collected, so a collection follows so many bytes of them. */
    private static final long MOST_MAPPED = 100_000_000;

    private final PrintWriter out;
    private final long idleSeconds;
    private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();
    private final Map<Installed, Counterweight> engines = new HashMap<>();
    private final JarWatch jars = new JarWatch();

    private long received;
    private volatile @Nullable ClientCall running;

    private record Installed(List<Path> plugins, boolean frames) {}

    Server(PrintWriter out, long idleSeconds) {
        this.out = out;
        this.idleSeconds = idleSeconds;
    }

    int serve() {
        InputStream in = System.in;
        System.setIn(InputStream.nullInputStream());
        Thread listener = new Thread(() -> listen(in));
        listener.setDaemon(true);
        listener.start();
        // A child of the client may keep the pipe open.
        ClientCall.whenParentEnds(this::leave);
        try {
            String folder = next();
            while (folder != null && answer(Path.of(folder))) {
                folder = next();
            }
            return 0;
        } catch (IOException | InterruptedException gone) {
            System.err.println("The call could not be read: " + gone);
            return Failures.BUG;
        }
    }

    private @Nullable String next() throws InterruptedException {
        String line = lines.poll(Math.min(PAUSE, idleSeconds), TimeUnit.SECONDS);
        if (line != null) {
            return line;
        }
        // The collector shrinks the heap a step at a time.
        long before;
        do {
            before = Runtime.getRuntime().totalMemory();
            System.gc();
        } while (lines.isEmpty() && Runtime.getRuntime().totalMemory() < before);
        return lines.poll(idleSeconds - PAUSE, TimeUnit.SECONDS);
    }

    /** Returns whether this process should take further calls. */
    private boolean answer(Path folder) throws IOException {
        ClientCall call = new ClientCall(folder);
        String[] arguments = call.arguments();
        String[] expanded = expanded(arguments);
        if (engines.size() > MOST_ENGINES || !isAtHome() || jars.haveChanged(Main.pluginFolders(expanded))) {
            return false;
        }
        boolean declined = Arrays.stream(expanded)
                .anyMatch(word -> word.equals(SparkHandover.FLAG) || word.startsWith(SparkHandover.FLAG + "="));
        say(declined ? "declined" : "started");
        if (declined) {
            return true;
        }
        running = call;
        int status;
        PrintStream usual = System.err;
        try (PrintStream log =
                new PrintStream(Files.newOutputStream(folder.resolve("log.txt")), true, StandardCharsets.UTF_8)) {
            System.setErr(log);
            Logging.beVerbose(false);
            status = Main.run(
                    arguments,
                    new LocalBackend(),
                    out,
                    new PrintWriter(log, false, StandardCharsets.UTF_8),
                    this::engine);
        } finally {
            System.setErr(usual);
            running = null;
        }
        say(System.lineSeparator() + "done " + status);
        if (received > MOST_MAPPED) {
            System.gc();
            received = 0;
        }
        // After a bug, nothing that it holds is trusted.
        return status != Failures.BUG;
    }

    /** The working folder may have been replaced by another of the same name. */
    private static boolean isAtHome() {
        try {
            return Files.isSameFile(Path.of("."), Path.of("").toAbsolutePath());
        } catch (IOException removed) {
            return false;
        }
    }

    private void say(String line) {
        out.println(line);
        out.flush();
    }

    private static String[] expanded(String[] arguments) {
        try {
            return ConfigFile.expand(arguments).arguments();
        } catch (InputException reportedByTheCall) {
            return arguments;
        }
    }

    private Counterweight engine(String[] arguments) {
        return engines.computeIfAbsent(
                new Installed(Main.pluginFolders(arguments), ClientFlag.isAmong(arguments)),
                key -> Main.engine(arguments, new FrameReader(out, this::isAnswered)));
    }

    private boolean isAnswered(Path columns) throws IOException {
        try {
            boolean answered = lines.take().isEmpty();
            received += answered ? Files.size(columns) : 0;
            return answered;
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** The end of the input ends even a call that is running. */
    private void listen(InputStream input) {
        try (BufferedReader in = new BufferedReader(new InputStreamReader(input, StandardCharsets.UTF_8))) {
            in.lines().forEach(lines::add);
        } catch (IOException | UncheckedIOException closed) {
            // That too is an end.
        }
        leave();
    }

    private void leave() {
        Optional.ofNullable(running).ifPresent(ClientCall::abandon);
        System.exit(0);
    }
}
