import org.jspecify.annotations.NullMarked;

/** Simulation designs. */
@NullMarked
@SuppressWarnings("module") // The command line compiles later.
module org.counterweight.studies {
    requires org.counterweight.algebra;
    requires org.apache.commons.rng.api;
    requires org.apache.commons.rng.sampling;
    requires org.apache.commons.rng.simple;
    requires transitive org.counterweight.engine;
    requires transitive org.counterweight.report;

    exports org.counterweight.studies to
            org.counterweight.cli;
}
