import org.jspecify.annotations.NullMarked;

/** Estimators that use an instrument. */
@NullMarked
@SuppressWarnings("module") // Guice is there when the engine runs, but not when this compiles.
module org.counterweight.estimators.instrument {
    requires org.counterweight.algebra;
    requires commons.math3;
    requires org.counterweight.core;

    opens org.counterweight.estimators.instrument to
            com.google.guice;

    provides org.counterweight.core.spi.MomentModel with
            org.counterweight.estimators.instrument.InstrumentCalibration,
            org.counterweight.estimators.instrument.TwoStageLeastSquares,
            org.counterweight.estimators.instrument.LeaveOut,
            org.counterweight.estimators.instrument.SeriesPlugIn,
            org.counterweight.estimators.instrument.InstrumentRegression,
            org.counterweight.estimators.instrument.InstrumentWeighting,
            org.counterweight.estimators.instrument.BoundedInstrumentWeighting,
            org.counterweight.estimators.instrument.GEstimator,
            org.counterweight.estimators.instrument.InstrumentMultiplyRobust,
            org.counterweight.estimators.instrument.BoundedMultiplyRobust;
}
