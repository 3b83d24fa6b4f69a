import org.jspecify.annotations.NullMarked;

/** Learners of propensities and outcomes, and the estimator and the check that are made of trees. */
@NullMarked
@SuppressWarnings("module") // Guice is there when the engine runs, but not when this compiles.
module org.counterweight.estimators.learners {
    requires org.counterweight.algebra;
    requires commons.math3;
    requires org.counterweight.core;

    opens org.counterweight.estimators.learners to
            com.google.guice;

    provides org.counterweight.core.spi.Learner with
            org.counterweight.estimators.learners.LinearLearner,
            org.counterweight.estimators.learners.LogisticLearner,
            org.counterweight.estimators.learners.LassoLearner,
            org.counterweight.estimators.learners.JointNetworkLearner,
            org.counterweight.estimators.learners.DoubleNetworkLearner,
            org.counterweight.estimators.learners.trees.TreeLearner;
    provides org.counterweight.core.spi.MomentModel with
            org.counterweight.estimators.learners.trees.TreeCalibration;
    provides org.counterweight.core.spi.Diagnostic with
            org.counterweight.estimators.learners.trees.TermsCheck;
}
