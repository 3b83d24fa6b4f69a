import org.jspecify.annotations.NullMarked;

/** The reader of SAS data sets. */
@NullMarked
module org.counterweight.readers.sas {
    requires org.counterweight.readers.cells;
    requires org.slf4j;
    requires parso;

    provides org.counterweight.core.spi.TableReader with
            org.counterweight.readers.sas.SasReader;
}
