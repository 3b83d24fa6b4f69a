import org.jspecify.annotations.NullMarked;

/** What stands behind core's samples and batches. Only the modules that hold rows make a sample. */
@NullMarked
@SuppressWarnings({"module", "exports"}) // Its users compile later, and read what its methods take.
module org.counterweight.passes {
    requires org.counterweight.algebra;
    requires org.counterweight.core;

    exports org.counterweight.passes to
            org.counterweight.engine,
            org.counterweight.saved,
            org.counterweight.tables;
}
