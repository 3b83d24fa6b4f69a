import org.jspecify.annotations.NullMarked;

/** The reader of delimited text. */
@NullMarked
module org.counterweight.csv {
    requires ch.randelshofer.fastdoubleparser;
    requires de.siegmar.fastcsv;
    requires org.counterweight.core;

    provides org.counterweight.core.spi.TableReader with
            org.counterweight.csv.CsvTableReader;
}
