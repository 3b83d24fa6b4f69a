package org.counterweight.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.counterweight.cells.CellRule;
import org.counterweight.cells.Evidence;
import org.counterweight.cells.Use;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.TableReader;

/**
 * Reads a client's frame. The file has only its names, and the client is asked for the columns that the call turns out to need.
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
        CellRule rule = CellRule.of(request);
        Map<String, Column> columns = new LinkedHashMap<>();
        List<Evidence> evidence = new ArrayList<>();
        try (Frames.Input values = new Frames.Input(file.resolveSibling(file.getFileName() + ".columns"))) {
            for (int position : wanted) {
                String name = names.get(position);
                FrameColumn.Read read = values.column().read(name, Use.of(request, name), rule);
                columns.put(name, read.column());
                evidence.add(read.evidence());
            }
        }
        Table table = Table.of(columns);
        for (Warning warning : rule.warnings(evidence)) {
            table = table.withWarning(warning);
        }
        return table;
    }

    @Override
    public List<Option<?>> options() {
        return List.of(CellRule.DECIMAL);
    }
}
