import org.jspecify.annotations.NullMarked;

/** The reader of Stata files. */
@NullMarked
module org.counterweight.readers.stata {
    requires org.counterweight.cells;

    provides org.counterweight.core.spi.TableReader with
            org.counterweight.readers.stata.StataReader;
}
