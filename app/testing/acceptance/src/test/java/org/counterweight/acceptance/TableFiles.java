package org.counterweight.acceptance;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** Writes a table in each format. A column's cells are all Double, String, LocalDate or Boolean, or null where missing. */
record TableFiles(Map<String, List<Object>> columns, Path folder) {
    private static final int TEXT = 24;
    private static final long DAYS_FROM_1960 = 3653;

    private int rows() {
        return columns.values().iterator().next().size();
    }

    private Class<?> type(String name) {
        return columns.get(name).stream()
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow()
                .getClass();
    }

    private int width(String name) {
        return type(name) == String.class ? TEXT : 8;
    }

    private int width() {
        return columns.keySet().stream().mapToInt(this::width).sum();
    }

    /** Stata and SAS count days from 1960, and have no logical type. */
    private static double number(Object cell) {
        return cell instanceof LocalDate day
                ? (double) (day.toEpochDay() + DAYS_FROM_1960)
                : cell instanceof Boolean truth ? (truth ? 1 : 0) : (Double) cell;
    }

    private static void put(ByteBuffer bytes, Object text, int width, char padding) {
        byte[] written = Objects.toString(text, "").getBytes(StandardCharsets.UTF_8);
        bytes.put(written)
                .put(String.valueOf(padding).repeat(width - written.length).getBytes(StandardCharsets.UTF_8));
    }

    private Path save(String name, ByteBuffer bytes) throws IOException {
        byte[] written = new byte[bytes.flip().remaining()];
        bytes.get(written);
        return Files.write(folder.resolve(name), written);
    }

    Path text(String delimiter, char decimal, String missing, boolean rowNames, String note) throws IOException {
        List<String> lines = new ArrayList<>(List.of('"' + String.join('"' + delimiter + '"', columns.keySet()) + '"'));
        for (int i = 0; i < rows(); i++) {
            int row = i;
            lines.add((rowNames ? "\"" + row + '"' + delimiter : "")
                    + columns.values().stream()
                            .map(column -> column.get(row))
                            .map(cell -> cell == null
                                    ? missing
                                    : cell instanceof String
                                            ? "\"" + cell + '"'
                                            : cell.toString().replace('.', decimal))
                            .collect(Collectors.joining(delimiter)));
        }
        lines.add(note);
        return Files.write(folder.resolve("table" + (int) delimiter.charAt(0) + ".csv"), lines);
    }

    Path workbook(boolean from1904) throws IOException {
        Path file = folder.resolve("table.xlsx");
        try (OutputStream out = Files.newOutputStream(file);
                Workbook book = new Workbook(out, "test", null)) {
            Worksheet sheet = book.newWorksheet("Data");
            int j = 0;
            for (Map.Entry<String, List<Object>> column : columns.entrySet()) {
                sheet.value(0, j, column.getKey());
                for (int i = 1; i <= rows(); i++) {
                    Object cell = column.getValue().get(i - 1);
                    if (cell instanceof LocalDate day) {
                        sheet.value(i, j, day.minusDays(from1904 ? 1462 : 0));
                        sheet.style(i, j).format("d/m/yyyy").set();
                    } else if (cell instanceof Double number) {
                        sheet.value(i, j, number);
                    } else if (cell instanceof Boolean truth) {
                        sheet.value(i, j, truth);
                    } else if (cell != null) {
                        sheet.value(i, j, cell.toString());
                    }
                }
                j++;
            }
            sheet.value(rows() + 2, 0, "Source: a simulation");
        }
        try (java.nio.file.FileSystem zip = java.nio.file.FileSystems.newFileSystem(file)) {
            Path part = zip.getPath("xl/workbook.xml");
            Files.writeString(
                    part, Files.readString(part).replace("date1904=\"false\"", "date1904=\"" + from1904 + '"'));
        }
        return file;
    }

    /** The options are those of DuckDB's COPY. */
    Path parquet(String name, String options) throws Exception {
        Map<Class<?>, String> types = Map.of(
                Double.class, "DOUBLE", String.class, "VARCHAR", LocalDate.class, "DATE", Boolean.class, "BOOLEAN");
        try (Connection database = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = database.createStatement()) {
            String values = IntStream.range(0, rows())
                    .mapToObj(row -> columns.values().stream()
                            .map(column -> column.get(row) == null ? "NULL" : "'" + column.get(row) + "'")
                            .collect(Collectors.joining(",", "(", ")")))
                    .collect(Collectors.joining(","));
            statement.execute(columns.keySet().stream()
                    .map(column -> '"' + column + "\" " + types.get(type(column)))
                    .collect(Collectors.joining(",", "CREATE TABLE t (", ")")));
            statement.execute("INSERT INTO t VALUES " + values);
            statement.execute("COPY t TO '" + folder.resolve(name) + "' (FORMAT parquet" + options + ")");
        }
        return folder.resolve(name);
    }

    /** Format 114, with one column as floats. */
    Path stata(String single) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(1 << 20).order(ByteOrder.LITTLE_ENDIAN);
        bytes.put(new byte[] {114, 2, 1, 0})
                .putShort((short) columns.size())
                .putInt(rows())
                .put(new byte[81 + 18]);
        columns.keySet()
                .forEach(name ->
                        bytes.put((byte) (type(name) == String.class ? TEXT : name.equals(single) ? 254 : 255)));
        columns.keySet().forEach(name -> put(bytes, name, 33, '\0'));
        bytes.put(new byte[2 * columns.size() + 2]);
        columns.keySet().forEach(name -> put(bytes, type(name) == LocalDate.class ? "%td" : "%9.0g", 49, '\0'));
        bytes.put(new byte[(33 + 81) * columns.size() + 5]);
        IntStream.range(0, rows())
                .forEach(row -> columns.forEach((name, column) -> {
                    Object cell = column.get(row);
                    if (type(name) == String.class) {
                        put(bytes, cell, TEXT, '\0');
                    } else if (name.equals(single)) {
                        bytes.putFloat(cell == null ? 0x1p127f : (float) number(cell));
                    } else {
                        bytes.putDouble(cell == null ? 0x1p1023 : number(cell));
                    }
                }));
        return save("table.dta", bytes);
    }

    Path transport() throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(1 << 20);
        java.util.function.BiConsumer<String, String> header = (kind, digits) -> {
            put(bytes, "", Math.floorMod(-bytes.position(), 80), ' ');
            put(
                    bytes,
                    String.format(Locale.ROOT, "HEADER RECORD*******%-8sHEADER RECORD!!!!!!!%s", kind, digits),
                    80,
                    ' ');
        };
        header.accept("LIBRARY", "0".repeat(30));
        put(bytes, "SAS", 160, ' ');
        header.accept("MEMBER", "000000000000000001600000000140");
        header.accept("DSCRPTR", "0".repeat(30));
        put(bytes, "SAS", 160, ' ');
        header.accept("NAMESTR", String.format(Locale.ROOT, "%010d%020d", columns.size(), 0));
        for (String name : columns.keySet()) {
            bytes.putShort((short) (type(name) == String.class ? 2 : 1))
                    .putShort((short) 0)
                    .putShort((short) width(name))
                    .putShort((short) 0);
            put(bytes, name, 48, ' ');
            put(bytes, type(name) == LocalDate.class ? "DATE" : "", 84, ' ');
        }
        header.accept("OBS", "0".repeat(30));
        IntStream.range(0, rows())
                .forEach(row -> columns.forEach((name, column) -> {
                    if (type(name) == String.class) {
                        put(bytes, column.get(row), TEXT, ' ');
                    } else {
                        bytes.putLong(column.get(row) == null ? (long) 'A' << 56 : ibm(number(column.get(row))));
                    }
                }));
        put(bytes, "", Math.floorMod(-bytes.position(), 80), ' ');
        return save("table.xpt", bytes);
    }

    private static long ibm(double value) {
        int power = Math.floorDiv(Math.getExponent(value), 4) + 1;
        return value == 0
                ? 0
                : (value < 0 ? 1L << 63 : 0)
                        | ((long) (power + 64) << 56)
                        | (long) Math.scalb(Math.abs(value), 56 - 4 * power);
    }

    /** A data set in the 32-bit layout: a header, a page that describes the columns, and a page of rows. */
    Path sas() throws IOException {
        int page = 1 << 17;
        ByteBuffer bytes = ByteBuffer.allocate(1024 + 2 * page).order(ByteOrder.LITTLE_ENDIAN);
        bytes.put(12, java.util.HexFormat.of().parseHex("c2ea8160b31411cfbd92080009c7318c181f1011"));
        bytes.put(37, (byte) 1)
                .put(70, (byte) 20)
                .putInt(196, 1024)
                .putInt(200, page)
                .putInt(204, 2);
        List<ByteBuffer> parts = new ArrayList<>();
        BiFunction<Integer, Integer, ByteBuffer> part = (signature, length) -> {
            parts.add(ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN).putInt(0, signature));
            return parts.get(parts.size() - 1);
        };
        part.apply(0xF7F7F7F7, 480).putInt(20, width()).putInt(24, rows());
        part.apply(0xF6F6F6F6, 12).putInt(4, columns.size());
        ByteBuffer text =
                part.apply(0xFFFFFFFD, 1004).putShort(4, (short) 1000).put(44, "DATE".getBytes(StandardCharsets.UTF_8));
        ByteBuffer names = part.apply(0xFFFFFFFF, 20 + 8 * columns.size());
        ByteBuffer places = part.apply(0xFFFFFFFC, 20 + 12 * columns.size());
        int j = 0;
        int offset = 0;
        for (String name : columns.keySet()) {
            text.put(52 + 16 * j, name.getBytes(StandardCharsets.UTF_8));
            names.putShort(14 + 8 * j, (short) (48 + 16 * j)).putShort(16 + 8 * j, (short) name.length());
            places.putInt(12 + 12 * j, offset).putInt(16 + 12 * j, width(name)).put(22 + 12 * j, (byte)
                    (type(name) == String.class ? 2 : 1));
            part.apply(0xFFFFFBFE, 52).putShort(36, (short) 40).putShort(38, (short)
                    (type(name) == LocalDate.class ? 4 : 0));
            offset += width(name);
            j++;
        }
        bytes.putShort(1024 + 18, (short) parts.size()).putShort(1024 + 20, (short) parts.size());
        for (int k = 0; k < parts.size(); k++) {
            bytes.putInt(1024 + 24 + 12 * k, 1024 * (k + 1))
                    .putInt(1024 + 28 + 12 * k, parts.get(k).capacity())
                    .put(1024 * (k + 2), parts.get(k).array());
        }
        bytes.putShort(1024 + page + 16, (short) 256)
                .putShort(1024 + page + 18, (short) rows())
                .position(1024 + page + 24);
        IntStream.range(0, rows())
                .forEach(row -> columns.forEach((name, column) -> {
                    if (type(name) == String.class) {
                        put(bytes, column.get(row), TEXT, ' ');
                    } else {
                        bytes.putDouble(column.get(row) == null ? Double.NaN : number(column.get(row)));
                    }
                }));
        return save("table.sas7bdat", bytes.position(bytes.capacity()));
    }

    static Path gzip(Path file) throws IOException {
        Path packed = file.resolveSibling(file.getFileName() + ".gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
            Files.copy(file, out);
        }
        return packed;
    }

    static Path zip(Path file) throws IOException {
        Path packed = file.resolveSibling(file.getFileName() + ".zip");
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(packed))) {
            out.putNextEntry(new ZipEntry("README.txt"));
            out.putNextEntry(new ZipEntry("data/" + file.getFileName()));
            Files.copy(file, out);
        }
        return packed;
    }
}
