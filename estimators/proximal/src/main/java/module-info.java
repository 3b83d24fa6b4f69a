import org.jspecify.annotations.NullMarked;

/** Estimators that use proxies of an unmeasured confounder. */
@NullMarked
module org.counterweight.estimators.proximal {
    requires org.counterweight.algebra;
    requires commons.math3;
    requires org.counterweight.core;

    provides org.counterweight.core.spi.MomentModel with
            org.counterweight.estimators.proximal.ProximalGmm,
            org.counterweight.estimators.proximal.ProximalLeastSquares,
            org.counterweight.estimators.proximal.ProximalWeighting,
            org.counterweight.estimators.proximal.ProximalDoublyRobust;
    provides org.counterweight.core.spi.Bridge with
            org.counterweight.estimators.proximal.AdditiveBridge,
            org.counterweight.estimators.proximal.FoundBridge,
            org.counterweight.estimators.proximal.InteractedBridge,
            org.counterweight.estimators.proximal.LogisticBridge;
}
