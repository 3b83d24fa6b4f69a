import org.jspecify.annotations.NullMarked;

/** The vocabulary of Counterweight and its service interfaces. A plugin needs no other module. */
@NullMarked
module org.counterweight.core {
    requires transitive jakarta.inject;
    requires transitive org.jspecify;
    requires commons.math3;

    exports org.counterweight.core;
    exports org.counterweight.core.expr;
    exports org.counterweight.core.math;
    exports org.counterweight.core.model;
    exports org.counterweight.core.plugin;
    exports org.counterweight.core.result;
    exports org.counterweight.core.rows;
    exports org.counterweight.core.spi;
}
