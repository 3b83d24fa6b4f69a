package org.counterweight.readers.sas;

import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.counterweight.cells.Dates;

/** The display formats that mark a SAS number as a date. */
final class SasFormats {
    private static final Pattern SECONDS =
            Pattern.compile("DATETIME|DATEAMPM|MDYAMPM|NLDATM.*|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|(B|E|IS)8601D[NTXZ]");
    private static final Pattern DAYS = Pattern.compile(
            "DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(B|E|IS)8601DA|NLDATE.*|(WORD|WEEK)DAT[EX]|MONYY|YYMON|JULIAN");

    private SasFormats() {}

    /** Returns what turns a variable's numbers into cells. */
    static Function<Number, Object> cells(String format) {
        String name = format.strip().toUpperCase(Locale.ROOT).replaceFirst("[0-9]*\\.?[0-9]*$", "");
        double perDay = DAYS.matcher(name).matches() ? 1 : SECONDS.matcher(name).matches() ? 86_400 : 0;
        return number -> perDay == 0
                ? (Object) number.doubleValue()
                : new Dates.Serial(number.doubleValue(), Dates.START_OF_1960, perDay);
    }
}
