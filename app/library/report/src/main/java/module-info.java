import org.jspecify.annotations.NullMarked;

/** Results as text, JSON and a web page. */
@NullMarked
@SuppressWarnings("module") // Its users compile later.
module org.counterweight.report {
    requires transitive org.counterweight.core;
    requires com.fasterxml.jackson.core;
    requires com.fasterxml.jackson.jr.ob;

    exports org.counterweight.writers;
    exports org.counterweight.report to
            org.counterweight.cli,
            org.counterweight.studies;
}
