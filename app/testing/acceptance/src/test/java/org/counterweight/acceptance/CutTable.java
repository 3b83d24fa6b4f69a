package org.counterweight.acceptance;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.tables.parts.Change;
import org.counterweight.tables.parts.Job;
import org.counterweight.tables.parts.Part;
import org.counterweight.tables.parts.Parts;

/** A table in parts of random sizes, some empty, whose jobs and summaries are serialised as if they were far away. */
record CutTable(List<Part> parts, Part shape, Random random) implements Parts {
    static CutTable of(Table table, Random random) {
        return cut(Part.portable(table), random);
    }

    private static CutTable cut(Part whole, Random random) {
        List<Part> parts = new ArrayList<>();
        int[] rows = whole.rows();
        for (int from = 0; from < rows.length; ) {
            int to = Math.min(rows.length, from + random.nextInt(rows.length / 3 + 2));
            parts.add(withOwnLevels(
                    whole.withRows(Arrays.copyOfRange(rows, from, to)).compacted()));
            from = to;
        }
        return new CutTable(parts, whole.withRows(new int[0]).compacted(), random);
    }

    private static Part withOwnLevels(Part part) {
        Part own = part;
        for (String name : part.names()) {
            if (part.column(name) instanceof Column.Text text) {
                own = own.with(
                        name,
                        Column.of(IntStream.range(0, text.size())
                                .mapToObj(row -> Double.isNaN(text.value(row)) ? null : text.label(text.value(row)))
                                .toArray(String[]::new)));
            }
        }
        return own;
    }

    @Override
    public boolean isLocal() {
        return false;
    }

    @Override
    public <T> T reduce(Job<T> job) {
        Job<T> sent = copy(job);
        return parts.stream()
                .filter(part -> part.rows().length > 0)
                .map(part -> copy(sent.summary().apply(part)))
                .reduce(job.merger())
                .orElseGet(() -> job.summary().apply(shape));
    }

    @Override
    public Parts map(Change change) {
        return new CutTable(parts.stream().map(copy(change)::apply).toList(), change.apply(shape), random);
    }

    @Override
    public Parts kept() {
        return map(Part::compacted);
    }

    @Override
    public Parts keptInOrderOf(List<String> columns) {
        record Place(Part part, int row) {}
        List<Place> order = parts.stream()
                .flatMap(part -> Arrays.stream(part.rows()).mapToObj(row -> new Place(part, row)))
                .sorted(columns.stream()
                        .map(column -> Comparator.<Place>comparingDouble(
                                place -> place.part.column(column).value(place.row)))
                        .reduce(Comparator::thenComparing)
                        .orElseThrow())
                .toList();
        Table table = Table.empty()
                .with(
                        "number",
                        order.stream()
                                .mapToDouble(place -> (double) place.part.number(place.row))
                                .toArray());
        for (String name : shape.names()) {
            table = table.with(
                    name,
                    order.stream()
                            .mapToDouble(place -> place.part.column(name).value(place.row))
                            .toArray());
        }
        return cut(Part.portable(table).numberedBy("number"), random);
    }

    @Override
    public void close() {}

    @SuppressWarnings("unchecked")
    private static <T> T copy(T value) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(value);
            out.flush();
            return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        } catch (IOException | ClassNotFoundException failure) {
            throw new IllegalStateException(failure);
        }
    }
}
