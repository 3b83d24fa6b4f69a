import org.jspecify.annotations.NullMarked;

/** What the table readers share: turning cells of text into columns. */
@NullMarked
@SuppressWarnings("module") // The readers compile later.
module org.counterweight.readers.cells {
    requires ch.randelshofer.fastdoubleparser;
    requires transitive org.counterweight.core;

    exports org.counterweight.readers.cells to
            org.counterweight.readers.csv,
            org.counterweight.readers.parquet,
            org.counterweight.readers.sas,
            org.counterweight.readers.xlsx;
}
