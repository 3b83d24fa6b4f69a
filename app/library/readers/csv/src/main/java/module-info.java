import org.jspecify.annotations.NullMarked;

/** The reader of delimited text. */
@NullMarked
module org.counterweight.readers.csv {
    requires de.siegmar.fastcsv;
    requires org.counterweight.cells;

    provides org.counterweight.core.spi.TableReader with
            org.counterweight.readers.csv.CsvTableReader;
}
