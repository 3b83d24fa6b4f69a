package org.counterweight.readers.parquet;

import java.nio.file.Path;
import java.sql.Blob;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Struct;
import java.sql.Timestamp;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.jspecify.annotations.Nullable;

/** One Parquet file, read through DuckDB. No name from the user enters a query. */
record ParquetFile(Connection database, Path path) {
    interface RowReader {
        void read(ResultSet row) throws SQLException;
    }

    /** Returns the columns' names from the file's own schema, since DuckDB renames those that differ only in case. */
    List<String> names() throws SQLException {
        List<String> names = new ArrayList<>();
        long[] nested = {-1};
        query("SELECT name, num_children FROM parquet_schema(?)", node -> {
            if (nested[0] == 0) {
                names.add(node.getString(1));
            }
            nested[0] = nested[0] < 0 ? 0 : Math.max(0, nested[0] - 1) + node.getLong(2);
        });
        return names;
    }

    /** Hands over each row's cells at some positions, in an array that is then used again. */
    void read(int[] positions, List<String> names, Consumer<@Nullable Object[]> rows) throws SQLException {
        // The driver passes a moment through this machine's zone, in which an hour of each autumn occurs twice.
        List<Boolean> zoned = new ArrayList<>();
        query(
                "SELECT column_type FROM (DESCRIBE SELECT * FROM read_parquet(?, hive_partitioning = false))",
                type -> zoned.add(type.getString(1).equals("TIMESTAMP WITH TIME ZONE")));
        String columns = Arrays.stream(positions)
                .mapToObj(position -> zoned.get(position)
                        ? ", make_timestamp(epoch_us(#" + (position + 1) + "))"
                        : ", #" + (position + 1))
                .collect(Collectors.joining());
        @Nullable Object[] cells = new Object[positions.length];
        query("SELECT 0" + columns + " FROM read_parquet(?, hive_partitioning = false)", row -> {
            for (int j = 0; j < cells.length; j++) {
                cells[j] = cell(row, j + 2, names.get(positions[j]));
            }
            rows.accept(cells);
        });
    }

    private static @Nullable Object cell(ResultSet row, int column, String name) throws SQLException {
        Object value = row.getObject(column);
        if (value instanceof Blob blob) {
            return blob.length() == 0 ? "" : blob.getBytes(1, (int) blob.length());
        }
        if (value instanceof Timestamp) {
            // A Timestamp is in this machine's time zone.
            return row.getObject(column, LocalDateTime.class);
        }
        if (value instanceof java.sql.Array || value instanceof Struct || value instanceof Map) {
            throw new InputException("Column " + Phrases.quote(name) + " has the type "
                    + row.getMetaData().getColumnTypeName(column)
                    + ", which is neither numbers nor text. Save its elements as columns first.");
        }
        return value;
    }

    /** Returns the file's codecs that DuckDB lacks. */
    List<String> foreignCodecs() {
        List<String> codecs = new ArrayList<>();
        try {
            query(
                    "SELECT DISTINCT compression FROM parquet_metadata(?) WHERE compression IN ('LZO', 'LZ4')",
                    row -> codecs.add(row.getString(1)));
        } catch (SQLException damaged) {
            // The caller has the first failure to report.
        }
        return codecs;
    }

    private void query(String sql, RowReader reader) throws SQLException {
        try (PreparedStatement statement = database.prepareStatement(sql)) {
            // DuckDB reads a path as a pattern, in which a bracketed character stands for itself.
            statement.setString(1, path.toAbsolutePath().toString().replaceAll("[*?\\[]", "[$0]"));
            try (ResultSet rows = statement.executeQuery()) {
                while (rows.next()) {
                    reader.read(rows);
                }
            }
        }
    }
}
