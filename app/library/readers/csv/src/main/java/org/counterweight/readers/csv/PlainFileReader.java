package org.counterweight.readers.csv;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.counterweight.cells.CellRule;
import org.counterweight.cells.TableBuilder;
import org.counterweight.core.Table;
import org.counterweight.core.spi.TableReader;

/**
 * The fast path for a large, regular file: one row to a line, with decimal points. Threads parse ranges of its bytes, and
 * only the needed columns. At anything unusual it gives up, and the general reader decides what that means.
 */
final class PlainFileReader {
    private static final long LEAST_BYTES = 4L << 20;
    private static final int MAX_FIELDS = 4000;

    private final Path path;
    private final Dialect dialect;
    private final TableReader.Request request;
    private final TableBuilder table;

    /** For each field, as {@link Chunk} wants it. */
    private final int[] slots;

    /** The first rows show which columns are plain numbers. The others go to the rule as text. */
    private PlainFileReader(Path path, Dialect dialect, TableReader.Request request, CellRule rule) {
        this.path = path;
        this.dialect = dialect;
        this.request = request;
        table = new TableBuilder(dialect.header(), request, rule, "line");
        TableBuilder trial = new TableBuilder(dialect.header(), request, rule, "line");
        dialect.sample().forEach(row -> trial.add(0, row::get));
        slots = new int[dialect.fields()];
        Arrays.fill(slots, -1);
        int[] positions = table.positions();
        int numbers = 0;
        int texts = 0;
        for (int j = 0; j < positions.length; j++) {
            slots[positions[j]] = trial.column(j).isPlain() ? numbers++ : -2 - texts++;
        }
    }

    static Optional<Table> read(TextFile file, Dialect dialect, TableReader.Request request, CellRule rule)
            throws IOException {
        boolean suits = Files.size(file.file()) >= LEAST_BYTES
                && dialect.headerLine() == 1
                && dialect.delimiter() != ' '
                && dialect.sample().size() > 1
                && dialect.fields() == dialect.header().size()
                && dialect.fields() > 1
                && dialect.fields() <= MAX_FIELDS
                && dialect.header().stream().noneMatch(name -> name.contains("\n"))
                && file.charset().equals(StandardCharsets.UTF_8)
                && !TextFile.isCompressed(file.file());
        return suits ? new PlainFileReader(file.file(), dialect, request, rule).read() : Optional.empty();
    }

    private Optional<Table> read() throws IOException {
        ExecutorService pool = Executors.newFixedThreadPool(request.threads());
        boolean whole = false;
        try (FileChannel file = FileChannel.open(path)) {
            int chunks = (int) ((file.size() + Chunk.BYTES - 1) / Chunk.BYTES);
            Deque<Future<Optional<Chunk>>> parsing = new ArrayDeque<>();
            int window = Math.min(chunks, 2 * Math.min(8, request.threads()) + 2);
            for (int number = 0; number < window; number++) {
                parsing.add(start(pool, file, new Chunk((byte) dialect.delimiter(), slots), number));
            }
            long line = 2;
            for (int number = 0; number < chunks; number++) {
                Chunk chunk = parsing.pop().get().orElse(null);
                if (chunk == null || (number == 0 && chunk.rows == 0)) {
                    return Optional.empty();
                }
                if (number == 0) {
                    table.expect((long) (1.02 * chunk.rows * file.size() / Chunk.BYTES));
                }
                append(chunk, line);
                line += chunk.rows;
                request.progress(number + 1, chunks);
                if (number + window < chunks) {
                    parsing.add(start(pool, file, chunk, number + window));
                }
            }
            whole = true;
            return Optional.of(table.build());
        } catch (ExecutionException failure) {
            throw new IOException(failure.getMessage(), failure.getCause());
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new CancellationException("Reading was interrupted");
        } finally {
            pool.shutdownNow();
            request.progress(1, 1);
            if (!whole) {
                table.discard();
            }
        }
    }

    private static Future<Optional<Chunk>> start(ExecutorService pool, FileChannel file, Chunk chunk, int number) {
        return pool.submit(
                () -> chunk.parse(file, (long) number * Chunk.BYTES) ? Optional.of(chunk) : Optional.empty());
    }

    private void append(Chunk chunk, long firstLine) {
        table.startRows(firstLine, chunk.rows);
        int[] positions = table.positions();
        for (int j = 0; j < positions.length; j++) {
            int slot = slots[positions[j]];
            if (slot >= 0) {
                table.column(j).addNumbers(chunk.numbers[slot], chunk.rows, chunk.finite[slot]);
            } else {
                table.addColumn(j, chunk.wholes[-2 - slot], chunk.rows, chunk.texts.get(-2 - slot));
            }
        }
    }
}
