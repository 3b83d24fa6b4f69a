import org.jspecify.annotations.NullMarked;

/** Difference in differences, by balancing on covariates or on past outcomes. */
@NullMarked
module org.counterweight.estimators.panel {
    requires commons.math3;
    requires org.counterweight.algebra;
    requires org.counterweight.core;

    provides org.counterweight.core.spi.MomentModel with
            org.counterweight.estimators.panel.DifferenceInDifferences,
            org.counterweight.estimators.panel.SyntheticDifferences;
    provides org.counterweight.core.spi.Procedure with
            org.counterweight.estimators.panel.TrendSensitivity;
}
