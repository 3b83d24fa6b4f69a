package org.counterweight.engine.source;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.counterweight.core.InputException;

/** Formats that users have and no reader takes, known by their first bytes, and how to convert each. */
final class ForeignFormats {
    private static final String PANDAS = "Load it in pandas, and save it with to_parquet or to_csv";
    private static final String SPREADSHEET =
            "Open it in a spreadsheet, and save it as .xlsx or CSV without a password";
    private static final String UNPACK = "Unpack it, or pack it with gzip or zip";

    private record Format(String start, String name, String remedy) {}

    private static final List<Format> KNOWN = List.of(
            new Format(
                    "\\$FL[23]",
                    "an SPSS file",
                    "Save it from SPSS as Stata or CSV, or in R with haven::write_dta(haven::read_sav(FILE), \"table.dta\")"),
            new Format(
                    ".{0,45}SPSS PORT FILE",
                    "an SPSS portable file",
                    "Save it from SPSS as Stata or CSV, or read it in R with haven::read_por"),
            new Format(
                    "X\\n\\x00\\x00\\x00[\\x02\\x03]|A\\n[23]\\n[0-9]{6}\\n",
                    "an R object (RDS)", "In R, save it with write.csv(readRDS(FILE), \"table.csv\")"),
            new Format("RD[XAB][23]\\n", "an R workspace (RData)", "In R, load it and save the table with write.csv"),
            new Format("\\xD0\\xCF\\x11\\xE0", "an old Excel workbook (xls), or one with a password", SPREADSHEET),
            new Format(
                    "\\*\\*COMPRESSED\\*\\*",
                    "a SAS CPORT file",
                    "Restore it in SAS with PROC CIMPORT, which gives a .sas7bdat"),
            new Format("ARROW1\\x00|FEA1\\x00", "an Arrow or Feather file", PANDAS),
            new Format("ORC[\\x00-\\x08\\x0A\\x11]", "an ORC file", PANDAS),
            new Format(
                    "PAR1",
                    "a Parquet file",
                    "This copy lacks the module for it. Load it in Python or R, and hand over the frame or save it as CSV"),
            new Format("Obj\\x01", "an Avro file", "Convert it to Parquet or CSV"),
            new Format("\\x80[\\x02-\\x05]", "a Python pickle", PANDAS),
            new Format("\\x89HDF", "an HDF5 file", PANDAS),
            new Format("MATLAB [57]\\.", "a MATLAB file", "In MATLAB, save the table with writetable"),
            new Format("SQLite format 3", "an SQLite database", "Export the table with sqlite3 -header -csv"),
            new Format("\\s*\\[?\\s*\\{\\s*\"", "JSON", PANDAS),
            new Format(
                    "(?i)\\s*<(!doctype html|html|\\?xml)",
                    "a web page or XML",
                    "If it was downloaded, check that the download gave the data; otherwise save the table as CSV"),
            new Format("%PDF-", "a PDF document", "Get the table as CSV"),
            new Format("BZh[1-9]1AY", "compressed with bzip2", UNPACK),
            new Format("\\xFD7zXZ", "compressed with xz", UNPACK),
            new Format("\\(\\xB5/\\xFD", "compressed with zstd", UNPACK),
            new Format("7z\\xBC\\xAF|Rar!\\x1A", "a 7z or RAR archive", UNPACK));

    private ForeignFormats() {}

    static void refuse(String head) {
        for (Format format : KNOWN) {
            if (Pattern.compile(format.start, Pattern.DOTALL).matcher(head).lookingAt()) {
                throw refusal(format.name, format.remedy);
            }
        }
    }

    /** Refuses the spreadsheets that are zip archives, given the names in one. */
    static void refuseArchive(List<String> entries) {
        if (entries.contains("xl/workbook.bin")) {
            throw refusal("a binary Excel workbook (xlsb)", SPREADSHEET);
        }
        if (entries.containsAll(List.of("mimetype", "content.xml"))) {
            throw refusal("an OpenDocument spreadsheet (ods)", SPREADSHEET);
        }
    }

    private static InputException refusal(String name, String remedy) {
        return new InputException("The file is " + name + ", which cannot be read here. " + remedy + ".");
    }

    /** Refuses a zip archive whose first entry, by its header, is encrypted or packed in a way that Java cannot undo. */
    static void refusePacking(String head) {
        int method = head.length() > 9 ? head.charAt(8) + 256 * head.charAt(9) : 0;
        if (head.length() > 9 && (head.charAt(6) & 1) == 1) {
            throw new InputException("The archive is encrypted. Unpack it with its password, and name the table.");
        }
        if (method != 0 && method != 8) {
            throw new InputException("The archive is packed with "
                    + Map.of(9, "Deflate64", 12, "bzip2", 14, "LZMA", 93, "Zstandard", 95, "xz", 98, "PPMd")
                            .getOrDefault(method, "the zip method " + method)
                    + ", which cannot be read here. Unpack it, and name the table.");
        }
    }
}
