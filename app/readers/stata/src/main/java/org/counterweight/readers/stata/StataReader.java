package org.counterweight.readers.stata;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.ColumnWriter;
import org.counterweight.core.Table;
import org.counterweight.core.spi.TableReader;

/** Reads Stata's formats 113 to 119, with value labels. The missing values . and .a to .z are all missing. */
public final class StataReader implements TableReader {
    @Override
    public String id() {
        return "stata";
    }

    @Override
    public String summary() {
        return "Stata's .dta, formats 113 to 119.";
    }

    @Override
    public boolean recognises(String head) {
        return head.matches("(?s)(<stata_dta>|[qrs][\\x01\\x02]\\x01).*");
    }

    @Override
    public Table read(Path file, Request request) throws IOException {
        try (DtaInput in = new DtaInput(file)) {
            DtaHeader header = DtaHeader.read(in);
            int[] chosen = request.select(header.names());
            int[] offsets = new int[header.types().size() + 1];
            for (int j = 0; j < header.types().size(); j++) {
                offsets[j + 1] = offsets[j] + DtaHeader.width(header.types().get(j));
            }
            int width = Math.max(1, offsets[offsets.length - 1]);
            in.require(header.rows() < 0 || header.rows() > Integer.MAX_VALUE ? -1 : header.rows() * width);
            boolean spill = ColumnWriter.shouldSpill(header.rows() * chosen.length);
            ColumnWriter[] values = new ColumnWriter[chosen.length];
            Arrays.setAll(values, c -> new ColumnWriter(spill ? 0 : (int) header.rows()));
            if (spill) {
                Arrays.stream(values).forEach(ColumnWriter::spill);
            }
            List<Map<Object, Integer>> levels = Stream.<Map<Object, Integer>>generate(LinkedHashMap::new)
                    .limit(chosen.length)
                    .toList();
            for (int row = 0; row < header.rows(); row++) {
                ByteBuffer record = in.bytes(width);
                for (int c = 0; c < chosen.length; c++) {
                    values[c].add(value(in, header.types().get(chosen[c]), record, offsets[chosen[c]], levels.get(c)));
                }
            }
            Map<Object, String> longTexts = longTexts(in, header);
            Map<String, Map<Double, String>> labels = valueLabels(in, header);
            Table table = Table.empty();
            for (int c = 0; c < chosen.length; c++) {
                int type = header.types().get(chosen[c]);
                List<String> texts = type == DtaHeader.LONG_TEXT
                        ? lookUp(levels.get(c).keySet(), longTexts, header.release())
                        : levels.get(c).keySet().stream().map(Object::toString).toList();
                table = table.with(
                        header.names().get(chosen[c]),
                        type <= DtaHeader.LONG_TEXT
                                ? text(values[c].numbers(), texts, request.missing())
                                : numbers(
                                        values[c].numbers(),
                                        labels.getOrDefault(header.labelSets().get(chosen[c]), Map.of()),
                                        request.missing()));
            }
            return table;
        }
    }

    /** Returns a number, or for text its position among the levels. Long text is known by its key until it is read. */
    private static double value(DtaInput in, int type, ByteBuffer record, int at, Map<Object, Integer> levels) {
        return switch (type) {
            case DtaHeader.BYTE -> below(record.get(at), 101);
            case DtaHeader.INT -> below(record.getShort(at), 32741);
            case DtaHeader.LONG -> below(record.getInt(at), 2147483621);
            case DtaHeader.FLOAT -> below(record.getFloat(at), 0x1p127);
            case DtaHeader.DOUBLE -> below(record.getDouble(at), 0x1p1023);
            case DtaHeader.LONG_TEXT ->
                levels.computeIfAbsent(
                        ByteBuffer.allocate(8).order(record.order()).putLong(0, record.getLong(at)),
                        key -> levels.size());
            default -> levels.computeIfAbsent(in.text(record, at, type), key -> levels.size());
        };
    }

    /** A key is a variable's number and a row's. Format 119 gives the first three bytes, but ReadStat gives it two. */
    private static List<String> lookUp(Set<Object> keys, Map<Object, String> texts, int release) throws IOException {
        for (int first : release == 117 ? new int[] {4} : release == 118 ? new int[] {2} : new int[] {3, 2}) {
            List<String> found = keys.stream()
                    .map(ByteBuffer.class::cast)
                    .flatMap(key -> Stream.ofNullable(texts.get(
                            List.of(DtaInput.unsigned(key, 0, first), DtaInput.unsigned(key, first, 8 - first)))))
                    .toList();
            if (found.size() == keys.size()) {
                return found;
            }
        }
        throw new IOException("a long text is missing from it");
    }

    private static double below(double value, double firstMissing) {
        return value < firstMissing ? value : Double.NaN;
    }

    /** Levels that differ only in their padding become one. */
    private static Column text(Column codes, List<String> levels, Set<String> missing) {
        Map<String, Integer> kept = new LinkedHashMap<>();
        double[] recoded = levels.stream()
                .map(String::strip)
                .mapToDouble(text -> text.isEmpty() || missing.contains(text)
                        ? Double.NaN
                        : kept.computeIfAbsent(text, key -> kept.size()))
                .toArray();
        return ColumnWriter.like(codes, codes.size(), row -> recoded[(int) codes.value(row)])
                .text(List.copyOf(kept.keySet()));
    }

    private static Column numbers(Column.Numbers plain, Map<Double, String> labels, Set<String> missing) {
        // Two codes with one label must stay two levels.
        Map<Double, String> distinct = Set.copyOf(labels.values()).size() == labels.size()
                ? labels
                : labels.entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, label -> plain.label(label.getKey()) + " " + label.getValue()));
        if (missing.isEmpty()) {
            return plain.withLabels(distinct);
        }
        return ColumnWriter.like(plain, plain.size(), row -> {
                    double value = plain.value(row);
                    return missing.contains(plain.label(value)) || missing.contains(labels.getOrDefault(value, ""))
                            ? Double.NaN
                            : value;
                })
                .numbers()
                .withLabels(distinct);
    }

    private static Map<Object, String> longTexts(DtaInput in, DtaHeader header) throws IOException {
        Map<Object, String> texts = new HashMap<>(Map.of(List.of(0L, 0L), ""));
        if (header.isTagged()) {
            in.expect("</data><strls>");
            while (in.accept("GSO")) {
                List<Long> key = List.of(in.unsigned(4), in.unsigned(header.release() == 117 ? 4 : 8));
                in.skip(1);
                texts.put(key, in.text(in.unsigned(4)));
            }
            in.expect("</strls><value_labels>");
        }
        return texts;
    }

    private static Map<String, Map<Double, String>> valueLabels(DtaInput in, DtaHeader header) throws IOException {
        Map<String, Map<Double, String>> sets = new HashMap<>();
        while (header.isTagged() ? in.accept("<lbl>") : in.left() > 0) {
            in.skip(4);
            Map<Double, String> labels = sets.computeIfAbsent(in.text(header.nameWidth()), name -> new HashMap<>());
            in.skip(3);
            long count = in.unsigned(4);
            long length = in.unsigned(4);
            ByteBuffer offsets = in.bytes(4 * count);
            ByteBuffer codes = in.bytes(4 * count);
            ByteBuffer texts = in.bytes(length);
            for (int k = 0; k < count; k++) {
                int from = offsets.getInt();
                if (from < 0 || from >= length) {
                    throw new IOException("a value label lies outside its table");
                }
                labels.put(
                        (double) codes.getInt(),
                        in.text(texts, from, (int) Math.min(length - from, 2000))
                                .strip());
            }
            in.expect(header.isTagged() ? "</lbl>" : "");
        }
        in.expect(header.isTagged() ? "</value_labels>" : "");
        return sets;
    }
}
