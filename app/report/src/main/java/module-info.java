import org.jspecify.annotations.NullMarked;

/** Results as text and JSON. */
@NullMarked
module org.counterweight.report {
    requires transitive org.counterweight.core;
    requires com.fasterxml.jackson.core;

    exports org.counterweight.report;
}
