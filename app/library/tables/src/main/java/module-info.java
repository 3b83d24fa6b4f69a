import org.jspecify.annotations.NullMarked;

/** Tables in parts, the checks of their columns, and the term language. The engine and saved fits share them. */
@NullMarked
@SuppressWarnings("module") // Its users compile later.
module org.counterweight.tables {
    requires org.counterweight.passes;
    requires org.counterweight.algebra;
    requires transitive org.counterweight.core;
    requires org.counterweight.cells;

    exports org.counterweight.tables.column to
            org.counterweight.engine,
            org.counterweight.saved;
    exports org.counterweight.tables.parts to
            org.counterweight.engine,
            org.counterweight.saved,
            org.counterweight.spark;
    exports org.counterweight.tables.term to
            org.counterweight.engine,
            org.counterweight.saved;
}
