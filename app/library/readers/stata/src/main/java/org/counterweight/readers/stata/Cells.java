package org.counterweight.readers.stata;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.counterweight.cells.Dates;
import org.jspecify.annotations.Nullable;

/** Decodes the cells of a Stata file's rows. */
final class Cells {
    private final DtaHeader header;
    private final int[] offsets;
    private final Map<List<Long>, byte[]> longTexts;

    /** For each variable, how many of its units make a day, or 0 if it is not a date. */
    private final double[] unitsPerDay;

    Cells(DtaHeader header, int[] offsets, Map<List<Long>, byte[]> longTexts) {
        this.header = header;
        this.offsets = offsets;
        this.longTexts = longTexts;
        unitsPerDay = header.formats().stream()
                .mapToDouble(format -> format.matches("%-?t?d.*") ? 1 : format.matches("%-?t[cC].*") ? 86_400_000 : 0)
                .toArray();
    }

    @Nullable
    Object at(ByteBuffer record, int variable) {
        int type = header.types().get(variable);
        int at = offsets[variable];
        if (type <= DtaHeader.LONG_TEXT) {
            return type == DtaHeader.LONG_TEXT ? longText(record, at) : DtaInput.terminated(record, at, type);
        }
        Number number = number(record, type, at);
        return number == null || unitsPerDay[variable] == 0
                ? number
                : new Dates.Serial(number.doubleValue(), Dates.START_OF_1960, unitsPerDay[variable]);
    }

    /** Before format 113 each type has one missing value, its largest. Since then it has 27. */
    private @Nullable Number number(ByteBuffer record, int type, int at) {
        int spare = header.release() < 113 ? 26 : 0;
        return switch (type) {
            case DtaHeader.BYTE -> below(record.get(at), 101 + spare);
            case DtaHeader.INT -> below(record.getShort(at), 32741 + spare);
            case DtaHeader.LONG -> below(record.getInt(at), 2147483621 + spare);
            case DtaHeader.FLOAT -> below(record.getFloat(at), 0x1p127);
            default -> below(record.getDouble(at), 0x1p1023);
        };
    }

    private static @Nullable Number below(Number value, double firstMissing) {
        return value.doubleValue() < firstMissing ? value : null;
    }

    /** A key is a variable's number and a row's. Format 119 gives the first three bytes, but ReadStat gives it two. */
    private byte[] longText(ByteBuffer record, int at) {
        for (int first :
                header.release() == 117 ? new int[] {4} : header.release() == 118 ? new int[] {2} : new int[] {3, 2}) {
            byte[] text = longTexts.get(
                    List.of(DtaInput.unsigned(record, at, first), DtaInput.unsigned(record, at + first, 8 - first)));
            if (text != null) {
                return text;
            }
        }
        throw new UncheckedIOException(new IOException("a long text is missing from it"));
    }
}
