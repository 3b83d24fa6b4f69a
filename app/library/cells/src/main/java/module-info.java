import org.jspecify.annotations.NullMarked;

/** The one rule that turns a file's cells into columns, whatever the format. */
@NullMarked
@SuppressWarnings("module") // Its users compile later.
module org.counterweight.cells {
    requires org.counterweight.algebra;
    requires ch.randelshofer.fastdoubleparser;
    requires com.github.albfernandez.juniversalchardet;
    requires transitive org.counterweight.core;

    exports org.counterweight.cells to
            org.counterweight.cli,
            org.counterweight.engine,
            org.counterweight.readers.csv,
            org.counterweight.readers.parquet,
            org.counterweight.readers.sas,
            org.counterweight.readers.stata,
            org.counterweight.readers.xlsx,
            org.counterweight.saved,
            org.counterweight.tables;
}
