import org.jspecify.annotations.NullMarked;

/** What would happen if everyone followed a strategy of treatment from period to period. */
@NullMarked
@SuppressWarnings("module") // Guice is there when the engine runs, but not when this compiles.
module org.counterweight.estimators.strategies {
    requires org.counterweight.algebra;
    requires org.counterweight.core;

    opens org.counterweight.estimators.strategies to
            com.google.guice;

    provides org.counterweight.core.spi.MomentModel with
            org.counterweight.estimators.strategies.SequentialCalibration;
}
