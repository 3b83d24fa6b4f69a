import org.jspecify.annotations.NullMarked;

/** The vocabulary of Counterweight and its service interfaces. A plugin needs no other module. */
@NullMarked
@SuppressWarnings("module") // Those who share its internal package compile later.
module org.counterweight.core {
    requires org.counterweight.algebra;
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
    exports org.counterweight.core.internal to
            org.counterweight.bases,
            org.counterweight.cells,
            org.counterweight.cli,
            org.counterweight.engine,
            org.counterweight.estimators.instrument,
            org.counterweight.estimators.learners,
            org.counterweight.estimators.panel,
            org.counterweight.estimators.stages,
            org.counterweight.estimators.survival,
            org.counterweight.passes,
            org.counterweight.saved,
            org.counterweight.solvers,
            org.counterweight.tables,
            org.counterweight.variance,
            org.counterweight.vector;
}
