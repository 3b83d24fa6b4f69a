package org.counterweight.spark.cli;

import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.counterweight.cells.CellRule;
import org.counterweight.cells.Spellings;
import org.counterweight.cli.Backend;
import org.counterweight.cli.OutputFile;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.TableReader;
import org.counterweight.engine.Catalog;
import org.counterweight.spark.internal.DatasetReader;
import org.counterweight.spark.internal.Projection;
import org.counterweight.spark.internal.RowSink;
import org.counterweight.spark.internal.SparkParts;

/** Reads CSV or Parquet, from a file or a folder of them, telling which by the first bytes. */
final class SparkFiles {
    private static final Pattern URL = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]+:/.*");
    private static final int HEAD = 64;

    private SparkFiles() {}

    static SparkParts read(SparkSession session, Backend.Call call, TableReader.Request request, Catalog catalog) {
        String location = call.location();
        session.conf().set("spark.sql.caseSensitive", true);
        String path = URL.matcher(location).matches() ? location : local(location);
        String[] files = session.read().text(path).inputFiles();
        if (files.length == 0) {
            throw new InputException(
                    Phrases.quote(location) + " holds no data. Spark skips files whose names start with _ or a dot.");
        }
        List<Path> inputs = Arrays.stream(files)
                .filter(file -> file.startsWith("file:"))
                .map(file -> Path.of(URI.create(file).getPath()))
                .toList();
        call.outputs().forEach(output -> OutputFile.check(output, inputs));
        Map<String, String> options = new HashMap<>();
        catalog.all(TableReader.class).stream()
                .flatMap(reader -> reader.options().stream())
                .forEach(option -> request.find(option)
                        .map(Object::toString)
                        .filter(value -> !value.equals("auto"))
                        .ifPresent(value -> options.put(option.name(), value)));
        if (!head(session, files[0]).matches("(?s)PAR1.*[\\x00\\x15].*")) {
            return new SparkCsv(session, request, options).read(path, files.length);
        }
        options.keySet().stream()
                .filter(name ->
                        CellRule.optionsWith().stream().map(Option::name).noneMatch(name::equals))
                .findFirst()
                .ifPresent(name -> {
                    throw new InputException(
                            "--" + name + " does not apply to a file in the parquet format. Leave it out.");
                });
        Dataset<Row> data = session.read().parquet(path);
        Projection projection = Projection.of(
                data, Arrays.stream(data.columns()).map(Spellings::trim).toList(), request, IntStream.empty());
        return DatasetReader.read(
                projection, new RowSink.Factory(projection.fields(), CellRule.of(request), RowSink.Origin.TYPED_FILE));
    }

    /** Spark reads a path as a pattern, in which a backslash makes a character stand for itself. */
    private static String local(String location) {
        Path file = Path.of(location).toAbsolutePath().normalize();
        if (!Files.exists(file)) {
            throw new InputException("There is no file '" + location + "'. Check the name and the folder.");
        }
        return "file:" + file.toString().replaceAll("[*?\\[\\]{}\\\\]", "\\\\$0");
    }

    private static String head(SparkSession session, String file) {
        org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(URI.create(file));
        try (FSDataInputStream in = FileSystem.get(
                        path.toUri(), session.sparkContext().hadoopConfiguration())
                .open(path)) {
            return new String(in.readNBytes(HEAD), StandardCharsets.ISO_8859_1);
        } catch (IOException failure) {
            throw new InputException(
                    "'" + file + "' cannot be read (" + failure.getMessage() + "). Check its permissions.", failure);
        }
    }
}
