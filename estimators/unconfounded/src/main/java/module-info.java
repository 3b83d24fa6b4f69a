import org.jspecify.annotations.NullMarked;

/** Estimators that assume no unmeasured confounding. */
@NullMarked
@SuppressWarnings("module") // Guice is there when the engine runs, but not when this compiles.
module org.counterweight.estimators.unconfounded {
    requires org.counterweight.core;

    opens org.counterweight.estimators.unconfounded to
            com.google.guice;

    provides org.counterweight.core.spi.MomentModel with
            org.counterweight.estimators.unconfounded.CalibrationEstimator,
            org.counterweight.estimators.unconfounded.Regression,
            org.counterweight.estimators.unconfounded.Naive,
            org.counterweight.estimators.unconfounded.InverseProbabilityWeighting,
            org.counterweight.estimators.unconfounded.AugmentedWeighting,
            org.counterweight.estimators.unconfounded.NormalizedAugmentedWeighting,
            org.counterweight.estimators.unconfounded.TargetedLikelihood,
            org.counterweight.estimators.unconfounded.BalancingPropensity,
            org.counterweight.estimators.unconfounded.OptimalBalancingPropensity,
            org.counterweight.estimators.unconfounded.Matching,
            org.counterweight.estimators.unconfounded.MultiplyRobust;
    provides org.counterweight.core.spi.Diagnostic with
            org.counterweight.estimators.unconfounded.Staggering;
}
