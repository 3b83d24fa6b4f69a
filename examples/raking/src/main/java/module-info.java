import org.jspecify.annotations.NullMarked;

@NullMarked
module org.example.raking {
    requires org.counterweight.core;

    provides org.counterweight.core.spi.MomentModel with
            org.example.raking.RakedMean;
}
