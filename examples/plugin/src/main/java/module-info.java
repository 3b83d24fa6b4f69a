import org.jspecify.annotations.NullMarked;

/** One provider of each main service. */
@NullMarked
module org.example.plugin {
    requires org.counterweight.core;

    provides org.counterweight.core.spi.MomentModel with
            org.example.plugin.OverlapWeighting;
    provides org.counterweight.core.spi.SieveBasis with
            org.example.plugin.ChebyshevBasis;
    provides org.counterweight.core.spi.DualObjective with
            org.example.plugin.CappedObjective;
    provides org.counterweight.core.spi.VarianceStrategy with
            org.example.plugin.SmallSampleSandwich;
}
