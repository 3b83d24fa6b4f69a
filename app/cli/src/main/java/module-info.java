import org.jspecify.annotations.NullMarked;

/** The command line. */
@NullMarked
module org.counterweight.cli {
    requires ch.qos.logback.classic;
    requires ch.qos.logback.core;
    requires de.siegmar.fastcsv;
    requires info.picocli;
    requires org.counterweight.cells;
    requires org.counterweight.engine;
    requires org.counterweight.report;
    requires org.counterweight.runtime;
    requires org.counterweight.studies;
    requires org.slf4j;

    opens org.counterweight.cli to
            info.picocli;

    provides ch.qos.logback.classic.spi.Configurator with
            org.counterweight.cli.Logging;
}
