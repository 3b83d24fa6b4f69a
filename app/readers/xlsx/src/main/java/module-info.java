import org.jspecify.annotations.NullMarked;

/** The reader of Excel workbooks. */
@NullMarked
module org.counterweight.readers.xlsx {
    requires org.counterweight.readers.cells;
    requires org.dhatim.fastexcel.reader;

    provides org.counterweight.core.spi.TableReader with
            org.counterweight.readers.xlsx.XlsxReader;
}
