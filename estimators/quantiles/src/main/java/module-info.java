import org.jspecify.annotations.NullMarked;

/** Quantile effects, for any estimator that weights the arms or the compliers. */
@NullMarked
module org.counterweight.estimators.quantiles {
    requires org.counterweight.core;

    provides org.counterweight.core.spi.Stage with
            org.counterweight.estimators.quantiles.QuantileEffects;
}
