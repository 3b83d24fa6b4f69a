package org.counterweight.cli;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate.Predictor;
import org.jspecify.annotations.Nullable;

/**
 * What {@code predict} writes: a line for each input row.
 *
 * @param id a column to repeat, if there is one
 */
public record PredictionsFile(Predictor fit, @Nullable String id) implements Serializable {
    /**
     * Some lines, in the first {@code size} bytes of an array.
     *
     * @param notes how many of their rows have each note
     */
    @SuppressWarnings("ArrayRecordComponent") // A copy would take as long as the writing.
    public record Piece(byte[] text, int size, long rows, Map<String, Long> notes) implements Serializable {}

    public Piece header(Table table) {
        byte[] text = (table.place(0).replaceFirst(" .*", "") + (id == null ? "" : ",id")
                        + ",effect,effect_error,note\n")
                .getBytes(StandardCharsets.UTF_8);
        return new Piece(text, text.length, 0, Map.of());
    }

    public Piece of(Table rows) {
        Table predicted = fit.predict(rows);
        Column effect = predicted.column("effect");
        Column error = predicted.column("effect_error");
        Column note = predicted.column("note");
        Optional<Column> ids = Optional.ofNullable(id).map(name -> WeightsFile.ids(rows, name));
        Map<String, Long> notes = new HashMap<>();
        int count = rows.rows();
        long first = count == 0 ? 0 : place(rows, 0);
        boolean consecutive = count > 0 && place(rows, count - 1) == first + count - 1;
        Lines text = new Lines(52 * count);
        for (int row = 0; row < count; row++) {
            text.count(consecutive ? first + row : place(rows, row)).sign(',');
            if (ids.isPresent()) {
                text.cell(WeightsFile.cell(ids.get(), row)).sign(',');
            }
            text.number(effect.value(row)).sign(',').number(error.value(row)).sign(',');
            if (!Double.isNaN(note.value(row))) {
                notes.merge(note.label(note.value(row)), 1L, Long::sum);
                text.cell(WeightsFile.cell(note, row));
            }
            text.sign('\n');
        }
        return new Piece(text.bytes(), text.size(), count, notes);
    }

    private static long place(Table rows, int row) {
        String place = rows.place(row);
        return Long.parseLong(place.substring(place.lastIndexOf(' ') + 1));
    }
}
