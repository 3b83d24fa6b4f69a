package org.counterweight.spark.cli;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.nio.charset.Charset;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.counterweight.cells.CellRule;
import org.counterweight.cells.Layout;
import org.counterweight.cells.Spellings;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.spi.TableReader;
import org.counterweight.spark.internal.DatasetReader;
import org.counterweight.spark.internal.Projection;
import org.counterweight.spark.internal.RowSink;
import org.counterweight.spark.internal.SparkParts;

/** Reads delimited text whose first line is its header and whose every row is one line. */
record SparkCsv(SparkSession session, TableReader.Request request, Map<String, String> options) {
    private static final Map<String, Character> DELIMITERS =
            Map.of("comma", ',', "semicolon", ';', "tab", '\t', "bar", '|');
    private static final String UNSPLIT = "counterweight unsplit line";

    SparkParts read(String path, int files) {
        String encoding = options.getOrDefault("encoding", "UTF-8");
        if (!DELIMITERS.containsKey(options.getOrDefault("delimiter", "comma"))) {
            throw new InputException(
                    "Spark cannot read text that is separated by spaces. Save it as CSV, or leave out --spark.");
        }
        String line = firstLine(path, Charset.forName(encoding));
        char delimiter = delimiter(line);
        List<String> header = split(line, delimiter);
        if (header.stream().filter(name -> !name.isBlank()).count() < 2) {
            throw new InputException("The first line, " + Phrases.quote(line)
                    + ", does not name the columns. On Spark the header must come first; remove what is above it.");
        }
        // Several files must have the same header, which Spark checks by name. A single one may have any names.
        StructType schema = new StructType();
        for (int position = 0; position < header.size(); position++) {
            schema = schema.add(files == 1 ? "c" + position : header.get(position), DataTypes.StringType);
        }
        // With pruning, a row with too few or too many fields would pass.
        session.conf().set("spark.sql.csv.parser.columnPruning.enabled", false);
        session.conf().set("spark.sql.legacy.javaCharsets", true);
        Dataset<Row> data = session.read()
                .schema(schema.add(UNSPLIT, DataTypes.StringType))
                .options(Map.of(
                        "header",
                        "true",
                        "enforceSchema",
                        Boolean.toString(files == 1),
                        "sep",
                        Character.toString(delimiter),
                        "escape",
                        "\"",
                        "encoding",
                        encoding,
                        "mode",
                        "PERMISSIVE",
                        "columnNameOfCorruptRecord",
                        UNSPLIT,
                        "maxColumns",
                        Integer.toString(2 * header.size() + 1000)))
                .csv(path);
        Projection projection = Projection.of(
                data, header.stream().map(Spellings::trim).toList(), request, IntStream.of(header.size()));

        return DatasetReader.read(
                projection,
                new RowSink.Factory(
                        projection.fields(), CellRule.of(request).between(delimiter), RowSink.Origin.TEXT_FILE));
    }

    private String firstLine(String path, Charset encoding) {
        List<Row> first = session.read()
                .text(path)
                .filter(functions.length(functions.trim(functions.col("value"))).gt(0))
                .select(functions.col("value").cast(DataTypes.BinaryType))
                .takeAsList(1);
        if (first.isEmpty()) {
            throw new InputException("The file is empty. It needs a line of column names, then a line for each row.");
        }
        String line = new String(first.get(0).<byte[]>getAs(0), encoding);
        if (line.indexOf(0) >= 0 || line.startsWith("<stata_dta>")) {
            throw new InputException(
                    "Spark reads Parquet, and text in UTF-8 or a single-byte encoding. This file is neither; convert it, or leave out --spark.");
        }
        return line;
    }

    /** Unless it is given, it is the first that yields the needed columns, or else the one that yields the most. */
    private char delimiter(String header) {
        List<Character> usual = List.of(',', ';', '\t', '|');
        return Optional.ofNullable(DELIMITERS.get(options.getOrDefault("delimiter", "")))
                .or(() -> usual.stream()
                        .filter(each -> Layout.findHeader(List.of(split(header, each)), request)
                                .isPresent())
                        .findFirst())
                .orElseGet(() -> Collections.max(
                        usual,
                        Comparator.comparingInt(each -> split(header, each).size())));
    }

    private static List<String> split(String line, char delimiter) {
        try {
            return CsvReader.builder().fieldSeparator(delimiter).ofCsvRecord(line).stream()
                    .findFirst()
                    .orElseThrow()
                    .getFields();
        } catch (CsvParseException wrongDelimiter) {
            return List.of(line);
        }
    }
}
