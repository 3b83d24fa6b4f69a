package org.counterweight.readers.csv;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.counterweight.core.ColumnWriter;
import org.counterweight.core.Table;
import org.counterweight.core.spi.TableReader;
import org.counterweight.readers.cells.NumberFormat;
import org.counterweight.readers.cells.TableBuilder;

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
    private final List<String> header;
    private final TableBuilder texts;
    private final int[] slots;
    private final List<Integer> numeric = new ArrayList<>();
    private final List<ColumnWriter> writers = new ArrayList<>();

    private PlainFileReader(Path path, Dialect dialect, TableReader.Request request) {
        this.path = path;
        this.dialect = dialect;
        this.request = request;
        header = dialect.sample().get(0);
        texts = new TableBuilder(header, request, dialect.format(), "line");
        slots = new int[header.size()];
        Arrays.fill(slots, -1);
        int textColumns = 0;
        for (int position : texts.positions()) {
            if (texts.looksNumeric(
                    position,
                    dialect.sample().stream()
                            .skip(1)
                            .filter(row -> row.size() == header.size())
                            .map(row -> row.get(position)))) {
                slots[position] = numeric.size();
                numeric.add(position);
            } else {
                slots[position] = -2 - textColumns++;
            }
        }
    }

    static Optional<Table> read(TextFile file, Dialect dialect, TableReader.Request request) throws IOException {
        // A declared missing value that looks like a number would be parsed as one.
        boolean suits = Files.size(file.file()) >= LEAST_BYTES
                && dialect.headerLine() == 1
                && dialect.sample().size() > 2
                && dialect.sample().get(0).size() <= MAX_FIELDS
                && dialect.sample().get(0).stream().noneMatch(name -> name.contains("\n"))
                && dialect.sample().get(0).size() > 1
                && (dialect.format() == NumberFormat.POINT || dialect.format() == NumberFormat.LIKELY_POINT)
                && file.charset().equals(StandardCharsets.UTF_8)
                && !TextFile.isCompressed(file.file())
                && request.missing().stream().noneMatch(spelling -> spelling.matches("-?[0-9.]+"));
        return suits ? new PlainFileReader(file.file(), dialect, request).read() : Optional.empty();
    }

    private Optional<Table> read() throws IOException {
        ExecutorService pool = Executors.newFixedThreadPool(request.threads());
        boolean whole = false;
        try (FileChannel file = FileChannel.open(path)) {
            int chunks = (int) ((file.size() + Chunk.BYTES - 1) / Chunk.BYTES);
            Deque<Future<Optional<Chunk>>> parsing = new ArrayDeque<>();
            int window = Math.min(chunks, 2 * Math.min(8, request.threads()) + 2);
            for (int number = 0; number < window; number++) {
                parsing.add(start(pool, file, new Chunk((byte) dialect.delimiter(), slots, request.missing()), number));
            }
            long line = 2;
            for (int number = 0; number < chunks; number++) {
                Chunk chunk = parsing.pop().get().orElse(null);
                if (chunk == null || (number == 0 && chunk.rows == 0)) {
                    return Optional.empty();
                }
                if (number == 0) {
                    allocate(1.02 * chunk.rows * file.size() / Chunk.BYTES);
                }
                append(chunk, line);
                line += chunk.rows;
                request.progress(number + 1, chunks);
                if (number + window < chunks) {
                    parsing.add(start(pool, file, chunk, number + window));
                }
            }
            whole = true;
            return Optional.of(table());
        } catch (ExecutionException failure) {
            throw new IOException(failure.getMessage(), failure.getCause());
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new CancellationException("Reading was interrupted");
        } finally {
            pool.shutdownNow();
            request.progress(1, 1);
            if (!whole) {
                writers.forEach(ColumnWriter::discard);
            }
        }
    }

    private static Future<Optional<Chunk>> start(ExecutorService pool, FileChannel file, Chunk chunk, int number) {
        return pool.submit(
                () -> chunk.parse(file, (long) number * Chunk.BYTES) ? Optional.of(chunk) : Optional.empty());
    }

    private void allocate(double expectedRows) {
        boolean spill = ColumnWriter.shouldSpill(((long) expectedRows) * texts.positions().length);
        for (int j = 0; j < numeric.size(); j++) {
            writers.add(new ColumnWriter(spill ? 0 : (int) expectedRows));
        }
        if (spill) {
            writers.forEach(ColumnWriter::spill);
            texts.spill();
        }
    }

    private void append(Chunk chunk, long firstLine) {
        for (int j = 0; j < writers.size(); j++) {
            writers.get(j).add(chunk.numbers[j], chunk.rows, chunk.finite[j]);
        }
        for (int position = 0; position < slots.length; position++) {
            if (slots[position] < -1) {
                texts.addColumn(position, chunk.texts.get(-2 - slots[position]), firstLine);
            }
        }
    }

    private Table table() {
        Table table = Table.empty().withPlaces(row -> "line " + (row + 2));
        for (int position : texts.positions()) {
            table = table.with(
                    texts.name(position),
                    slots[position] >= 0 ? writers.get(slots[position]).numbers() : texts.column(position));
        }
        return table;
    }
}
