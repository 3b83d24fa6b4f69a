package org.counterweight.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.counterweight.core.Column;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.spi.TableReader;

/**
 * Reads a client's frame. The file has only its names, and the client is asked for the columns that the call turns out to need. They
 * come with their types, so the rule for cells has nothing to decide.
 */
record FrameReader(PrintWriter toClient, InputStream fromClient) implements TableReader {
    @Override
    public String id() {
        return "frame";
    }

    @Override
    public String summary() {
        return "A data frame that Python or R hands over.";
    }

    @Override
    public boolean recognises(String head) {
        return head.startsWith(Frames.MAGIC + '\0');
    }

    @Override
    public Table read(Path file, Request request) throws IOException {
        List<String> names;
        try (Frames.Input header = new Frames.Input(file)) {
            header.text();
            names = header.texts();
        }
        int[] wanted = request.select(names);
        toClient.println(Arrays.stream(wanted)
                .mapToObj(position -> " " + position)
                .collect(Collectors.joining("", "columns " + file.getFileName(), "")));
        toClient.flush();
        if (fromClient.read() < 0) {
            throw new IOException("the client did not send its columns");
        }
        Map<Object, String> codes = new HashMap<>();
        for (String code : request.missing()) {
            codes.put(code, code);
            if (Frames.NUMBER.matcher(code).matches()) {
                codes.put(Double.valueOf(code), code);
            }
        }
        Set<String> unmatched = new TreeSet<>(request.missing());
        Predicate<Object> absent = value -> {
            String code = codes.isEmpty() ? null : codes.get(value);
            if (code != null) {
                unmatched.remove(code);
            }
            return code != null;
        };
        Map<String, Column> columns = new LinkedHashMap<>();
        try (Frames.Input values = new Frames.Input(file.resolveSibling(file.getFileName() + ".columns"))) {
            for (int position : wanted) {
                columns.put(names.get(position), values.column(absent));
            }
        }
        return unmatched.isEmpty()
                ? Table.of(columns)
                : Table.of(columns)
                        .withWarning(new Warning(
                                "unmatched-na",
                                "No value of the columns in use is "
                                        + Phrases.list(unmatched.stream()
                                                .map(Phrases::quote)
                                                .toList()) + ", which --na declares missing."));
    }
}
