import org.jspecify.annotations.NullMarked;

/** Stages that surround any estimator, and the check for poor overlap. */
@NullMarked
module org.counterweight.estimators.stages {
    requires org.counterweight.algebra;
    requires org.counterweight.core;

    provides org.counterweight.core.spi.Stage with
            org.counterweight.estimators.stages.Trimming,
            org.counterweight.estimators.stages.EffectBy,
            org.counterweight.estimators.stages.LostRows,
            org.counterweight.estimators.stages.TargetPopulation,
            org.counterweight.estimators.stages.RatioScale;
    provides org.counterweight.core.spi.Diagnostic with
            org.counterweight.estimators.stages.PoorOverlap;
}
