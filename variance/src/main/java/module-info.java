import org.jspecify.annotations.NullMarked;

/** Variance strategies. */
@NullMarked
module org.counterweight.variance {
    requires org.counterweight.core;

    provides org.counterweight.core.spi.VarianceStrategy with
            org.counterweight.variance.Sandwich,
            org.counterweight.variance.EfficientBound,
            org.counterweight.variance.WeightsOnly;
}
