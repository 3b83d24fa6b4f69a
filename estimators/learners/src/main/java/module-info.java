import org.jspecify.annotations.NullMarked;

/** Learners of propensities and outcomes. */
@NullMarked
@SuppressWarnings("module") // Guice is there when the engine runs, but not when this compiles.
module org.counterweight.estimators.learners {
    requires org.counterweight.core;

    opens org.counterweight.estimators.learners to
            com.google.guice;

    provides org.counterweight.core.spi.Learner with
            org.counterweight.estimators.learners.LinearLearner,
            org.counterweight.estimators.learners.LogisticLearner,
            org.counterweight.estimators.learners.LassoLearner,
            org.counterweight.estimators.learners.JointNetworkLearner,
            org.counterweight.estimators.learners.DoubleNetworkLearner;
}
