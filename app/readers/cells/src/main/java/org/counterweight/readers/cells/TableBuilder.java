package org.counterweight.readers.cells;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.ColumnWriter;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.spi.TableReader;

/** Collects the rows under a header into the columns that were asked for. */
public final class TableBuilder {
    private final List<String> header;
    private final int[] positions;
    private final ColumnBuilder[] columns;
    private final NumberFormat format;
    private final String noun;
    private final Set<String> missing;
    /** For each row that does not follow on from the one before, its place. */
    private final TreeMap<Integer, Long> jumps = new TreeMap<>();

    private int rows;
    private long nextPlace = -1;

    /** The noun is what a row's place is called: a line or a row. */
    public TableBuilder(List<String> names, TableReader.Request request, NumberFormat format, String noun) {
        this(names, request::select, request::isLabel, request.missing(), format, noun);
    }

    /** Collects every column, for rows that have been selected already. Labels stay text whatever they look like. */
    public static TableBuilder ofAll(
            List<String> names, Predicate<String> isLabel, Set<String> missing, NumberFormat format) {
        return new TableBuilder(
                names, all -> IntStream.range(0, all.size()).toArray(), isLabel, missing, format, "row");
    }

    private TableBuilder(
            List<String> names,
            Function<List<String>, int[]> selection,
            Predicate<String> isLabel,
            Set<String> missing,
            NumberFormat format,
            String noun) {
        this.header = names.stream().map(TableBuilder::trim).toList();
        this.positions = selection.apply(header);
        this.columns = Arrays.stream(positions)
                .mapToObj(position -> new ColumnBuilder(isLabel.test(header.get(position)), missing, format))
                .toArray(ColumnBuilder[]::new);
        this.format = format;
        this.missing = missing;
        this.noun = noun;
    }

    /** Returns the position of the first of some rows that has every needed name, if there is one. Titles may come before it. */
    public static OptionalInt findHeader(List<List<String>> rows, TableReader.Request request) {
        for (int position = 0; position < rows.size() && !request.wantsAll(); position++) {
            try {
                if (request.select(rows.get(position).stream()
                                        .map(TableBuilder::trim)
                                        .toList())
                                .length
                        > 1) {
                    return OptionalInt.of(position);
                }
            } catch (InputException notTheHeader) {
                // The reader reports it, if this turns out to be the likeliest header.
            }
        }
        return OptionalInt.empty();
    }

    /** Returns the position of the first row that is nearly as full as any. */
    public static int likeliestHeader(List<List<String>> rows) {
        long[] filled = rows.stream()
                .mapToLong(row -> row.stream().filter(cell -> !cell.isBlank()).count())
                .toArray();
        long most = Arrays.stream(filled).max().orElse(0);
        return IntStream.range(0, filled.length)
                .filter(row -> filled[row] > 0.6 * most)
                .findFirst()
                .orElseThrow(() -> new InputException(
                        "The file is empty. It needs a line of column names, then a line for each row."));
    }

    /** Returns a cell without the padding that files put around it. */
    public static String trim(String cell) {
        String stripped = cell.strip();
        boolean padded =
                !stripped.isEmpty() && (stripped.charAt(0) >= 0xA0 || stripped.charAt(stripped.length() - 1) >= 0xA0);
        return padded ? stripped.replaceAll("^[\\h\uFEFF\u200B]+|(?<![\\h\u200B])[\\h\u200B]+$", "") : stripped;
    }

    /** Returns the positions, in the header, of the columns that are kept. */
    public int[] positions() {
        return positions.clone();
    }

    /** Adds a row, given its cell at each position in the header. */
    public void add(long place, IntFunction<String> cells) {
        for (int j = 0; j < columns.length; j++) {
            add(j, cells.apply(positions[j]), place);
        }
        if (place != nextPlace) {
            jumps.put(rows, place);
        }
        nextPlace = place + 1;
        // A growing array may be half as large again as its values, and is copied as it grows.
        if (++rows % 4096 == 0 && ColumnWriter.shouldSpill(2L * rows * columns.length)) {
            spill();
        }
    }

    private void add(int j, String field, long place) {
        String cell = trim(field);
        if (format.isAmbiguous(cell) && !columns[j].isText()) {
            throw new InputException(
                    "In column " + Phrases.quote(header.get(positions[j])) + " on " + noun + " " + place + ", "
                            + Phrases.quote(cell)
                            + " could have a decimal mark or a thousands separator. Say which the file uses, with --decimal point or --decimal comma.");
        }
        columns[j].add(cell);
    }

    /** Adds consecutive cells to one column alone, for a reader that takes its columns with {@link #column}. */
    public void addColumn(int position, List<String> cells, long firstPlace) {
        int j = slot(position);
        for (int i = 0; i < cells.size(); i++) {
            add(j, cells.get(i), firstPlace + i);
        }
    }

    /** Returns whether a column is to be computed on and these cells of it are all numbers or missing. */
    public boolean looksNumeric(int position, Stream<String> cells) {
        return !columns[slot(position)].isText()
                && cells.map(TableBuilder::trim)
                        .allMatch(cell -> ColumnBuilder.isMissing(cell, missing) || !Double.isNaN(format.parse(cell)));
    }

    public String name(int position) {
        return header.get(position);
    }

    public Column column(int position) {
        return columns[slot(position)].build();
    }

    private int slot(int position) {
        return IntStream.range(0, positions.length)
                .filter(j -> positions[j] == position)
                .findFirst()
                .orElseThrow();
    }

    /** Keeps the columns in temporary files from now on. */
    public void spill() {
        Arrays.stream(columns).forEach(ColumnBuilder::spill);
    }

    public Table build() {
        TreeMap<Integer, Long> starts = jumps;
        String word = noun;
        Table table = Table.empty()
                .withPlaces(row -> word + " " + (starts.floorEntry(row).getValue() + row - starts.floorKey(row)));
        for (int j = 0; j < columns.length; j++) {
            table = table.with(header.get(positions[j]), columns[j].build());
        }
        return table;
    }
}
