import org.jspecify.annotations.NullMarked;

/** The reader of Excel workbooks. */
@NullMarked
module org.counterweight.readers.xlsx {
    requires java.xml;
    requires org.counterweight.cells;

    provides org.counterweight.core.spi.TableReader with
            org.counterweight.readers.xlsx.XlsxReader;
}
