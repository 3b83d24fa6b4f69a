import org.jspecify.annotations.NullMarked;

/** The reader of SAS data sets. */
@NullMarked
module org.counterweight.readers.sas {
    requires org.counterweight.cells;
    requires org.slf4j;
    requires parso;

    provides org.counterweight.core.spi.TableReader with
            org.counterweight.readers.sas.SasReader,
            org.counterweight.readers.sas.TransportReader;
}
