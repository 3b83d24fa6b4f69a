import org.jspecify.annotations.NullMarked;

/** Variance strategies. */
@NullMarked
module org.counterweight.variance {
    requires org.counterweight.algebra;
    requires org.counterweight.core;
    requires commons.math3;

    provides org.counterweight.core.spi.VarianceStrategy with
            org.counterweight.variance.Corrected,
            org.counterweight.variance.Sandwich,
            org.counterweight.variance.Jackknife,
            org.counterweight.variance.ReplicateWeights,
            org.counterweight.variance.ResamplingBootstrap,
            org.counterweight.variance.WeightedBootstrap,
            org.counterweight.variance.AndersonRubin,
            org.counterweight.variance.EfficientBound,
            org.counterweight.variance.WeightsOnly,
            org.counterweight.variance.Leverage;
}
