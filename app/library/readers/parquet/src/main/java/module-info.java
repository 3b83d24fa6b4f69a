import org.jspecify.annotations.NullMarked;

/** The reader of Parquet files. */
@NullMarked
module org.counterweight.readers.parquet {
    requires duckdb.jdbc;
    requires java.sql;
    requires org.counterweight.cells;

    provides org.counterweight.core.spi.TableReader with
            org.counterweight.readers.parquet.ParquetReader;
}
