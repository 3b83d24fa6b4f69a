import org.jspecify.annotations.NullMarked;

/** Estimators that use a binary instrument. */
@NullMarked
@SuppressWarnings("module") // Guice is there when the engine runs, but not when this compiles.
module org.counterweight.estimators.instrument {
    requires org.counterweight.core;

    opens org.counterweight.estimators.instrument to
            com.google.guice;

    provides org.counterweight.core.spi.MomentModel with
            org.counterweight.estimators.instrument.InstrumentCalibration,
            org.counterweight.estimators.instrument.TwoStageLeastSquares;
}
