package org.counterweight.readers.sas;

import com.epam.parso.SasFileReader;
import com.epam.parso.date.OutputDateType;
import com.epam.parso.impl.SasFileReaderImpl;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.spi.TableReader;
import org.counterweight.readers.cells.NumberFormat;
import org.counterweight.readers.cells.TableBuilder;

/** Reads SAS's .sas7bdat. Dates are SAS's own numbers, and formats are not applied. */
public final class SasReader implements TableReader {
    @Override
    public String id() {
        return "sas";
    }

    @Override
    public String summary() {
        return "SAS's .sas7bdat.";
    }

    @Override
    public boolean recognises(String head) {
        return head.startsWith("\u00C2\u00EA\u0081`\u00B3\u0014\u0011\u00CF", 12);
    }

    @Override
    public Table read(Path file, Request request) throws IOException {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            SasFileReader reader =
                    new SasFileReaderImpl(MendedPages.of(in, Files.size(file)), null, OutputDateType.SAS_VALUE);
            if (reader.getColumns().isEmpty()
                    || reader.getColumns().size()
                            != reader.getSasFileProperties().getColumnsCount()) {
                throw new IOException("it does not describe all its columns");
            }
            TableBuilder table = new TableBuilder(
                    reader.getColumns().stream().map(column -> column.getName()).toList(),
                    request,
                    NumberFormat.LIKELY_POINT,
                    "row");
            long expected = reader.getSasFileProperties().getRowCount()
                    - reader.getSasFileProperties().getDeletedRowCount();
            long found = 0;
            for (long row = 1;
                    row <= reader.getSasFileProperties().getRowCount()
                            && row - found <= 1 + reader.getSasFileProperties().getDeletedRowCount();
                    row++) {
                Object[] cells = reader.readNext();
                if (cells != null) {
                    table.add(++found, position -> Objects.toString(cells[position], ""));
                }
            }
            // The library gives up on a damaged page in silence.
            if (found != expected) {
                throw new IOException("it has " + found + " of its " + expected + " rows");
            }
            return table.build();
        } catch (RuntimeException failure) {
            throw failure instanceof InputException known
                    ? known
                    : new InputException(
                            "The file is not a sound SAS data set. Save it again, or export it as CSV.", failure);
        }
    }
}
