package org.counterweight.spark.cli;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.cli.WeightsFile;
import org.counterweight.core.Table;
import org.counterweight.engine.parts.Annotator;
import org.counterweight.tables.parts.Job;
import org.counterweight.tables.parts.Part;
import org.jspecify.annotations.Nullable;

/** Writes one part's lines of {@code --weights-out}, on the executor that has the part. */
record WeightsText(@Nullable String id, @Nullable Annotator overall, Map<String, Annotator> groups)
        implements Job.Summariser<String> {
    @Override
    public String apply(Part part) {
        return text(part, false);
    }

    /** Returns the header, given a part without rows. */
    String header(Part shape) {
        return text(shape, true);
    }

    private String text(Part part, boolean header) {
        Table rows = part.table();
        Map<String, Supplier<Table>> details = new LinkedHashMap<>();
        groups.forEach((label, group) -> details.put(label, () -> group.details(rows)));
        Optional<String> column = Optional.ofNullable(id);
        StringWriter text = new StringWriter();
        try {
            new WeightsFile(rows, column, Optional.ofNullable(overall).map(all -> all.details(rows)), details)
                    .writeTo(text, header);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return text.toString();
    }
}
