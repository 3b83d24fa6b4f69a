package org.counterweight.cells;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.spi.TableReader;

/** Finds a table among the titles above it and the notes below it. One instance serves the rows under one header. */
public final class Layout {
    /** The header is looked for among so many rows, and no note is longer. */
    public static final int MARGIN = 50;

    private static final Pattern NOTE =
            Pattern.compile("(?is)[#*\u2020\u00A9].*|(notes?|sources?)\\b.*|\\p{L}[\\p{L} ]{0,30}: .*");

    private final List<Runnable> held = new ArrayList<>();

    /** Returns the position of the first of some rows that has every needed name, if there is one. */
    public static OptionalInt findHeader(List<List<String>> rows, TableReader.Request request) {
        for (int position = 0; position < rows.size() && !request.wantsAll(); position++) {
            try {
                if (request.select(rows.get(position).stream()
                                        .map(Spellings::trim)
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
                .orElseThrow(Layout::empty);
    }

    public static InputException empty() {
        return new InputException("The file is empty. It needs a line of column names, then a line for each row.");
    }

    /**
     * Returns whether a row could be a note: words alone in a table of several columns or, if the row does not have the
     * table's shape, one that opens as notes do.
     *
     * @param first its first cell that is not empty
     * @param alone whether that is its only one
     * @param misshapen whether it has the wrong number of fields, as a note with commas in it may
     */
    public static boolean couldBeNote(String first, boolean alone, boolean misshapen) {
        if (!alone && !misshapen) {
            return false;
        }
        String text = Spellings.trim(first);
        boolean words = !Spellings.isMissing(text) && Spellings.read(text).kind() == Cell.Kind.WORD;
        return words && (alone || NOTE.matcher(text).matches() || text.split(" ", -1).length > 3);
    }

    /** Adds a row after any that were held back. One that could be a note is held back, and is a note if no row follows. */
    public void offer(boolean couldBeNote, Runnable addition) {
        if (couldBeNote && held.size() < MARGIN) {
            held.add(addition);
            return;
        }
        if (!held.isEmpty()) {
            held.forEach(Runnable::run);
            held.clear();
        }
        addition.run();
    }
}
