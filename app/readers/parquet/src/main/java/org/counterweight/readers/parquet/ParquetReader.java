package org.counterweight.readers.parquet;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Collectors;
import org.counterweight.core.Table;
import org.counterweight.core.spi.TableReader;
import org.counterweight.readers.cells.NumberFormat;
import org.counterweight.readers.cells.TableBuilder;
import org.duckdb.DuckDBDriver;

/** Reads a Parquet file through an in-memory DuckDB, which loads no extension. No name from the user enters a query. */
public final class ParquetReader implements TableReader {
    @Override
    public String id() {
        return "parquet";
    }

    @Override
    public String summary() {
        return "Apache Parquet.";
    }

    @Override
    public boolean recognises(String head) {
        return head.startsWith("PAR1") && head.chars().anyMatch(c -> c == 0 || c == 0x15);
    }

    @Override
    public Table read(Path file, Request request) throws IOException {
        Properties settings = new Properties();
        settings.putAll(Map.of(
                "autoinstall_known_extensions",
                "false",
                "autoload_known_extensions",
                "false",
                "jdbc_stream_results",
                "true"));
        // DuckDB reads a path as a pattern, in which a bracketed character stands for itself.
        String path = file.toAbsolutePath().toString().replaceAll("[*?\\[]", "[$0]");
        try (Connection database = new DuckDBDriver().connect("jdbc:duckdb:", settings)) {
            List<String> names = new ArrayList<>();
            query(database, "*", " LIMIT 0", path, rows -> {
                for (int j = 1; j <= rows.getMetaData().getColumnCount(); j++) {
                    names.add(rows.getMetaData().getColumnName(j));
                }
            });
            TableBuilder table = new TableBuilder(names, request, NumberFormat.LIKELY_POINT, "row");
            int[] positions = table.positions();
            String[] cells = new String[names.size()];
            query(
                    database,
                    Arrays.stream(positions)
                            .mapToObj(position -> "#" + (position + 1))
                            .collect(Collectors.joining(", ")),
                    "",
                    path,
                    rows -> {
                        for (long row = 1; rows.next(); row++) {
                            for (int j = 0; j < positions.length; j++) {
                                Object value = rows.getObject(j + 1);
                                cells[positions[j]] = value instanceof Float single
                                        ? Double.toString(single)
                                        : Objects.toString(value, "");
                            }
                            table.add(row, position -> cells[position]);
                        }
                    });
            return table.build();
        } catch (SQLException failure) {
            throw new IOException(
                    String.valueOf(failure.getMessage()).lines().findFirst().orElse(""), failure);
        }
    }

    private interface RowReader {
        void read(ResultSet rows) throws SQLException;
    }

    private static void query(Connection database, String columns, String limit, String path, RowReader reader)
            throws SQLException {
        try (PreparedStatement statement = database.prepareStatement(
                "SELECT " + columns + " FROM read_parquet(?, hive_partitioning = false)" + limit)) {
            statement.setString(1, path);
            try (ResultSet rows = statement.executeQuery()) {
                reader.read(rows);
            }
        }
    }
}
