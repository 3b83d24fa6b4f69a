import org.jspecify.annotations.NullMarked;

@NullMarked
module org.example.did {
    requires org.counterweight.core;

    provides org.counterweight.core.spi.MomentModel with
            org.example.did.DifferenceInDifferences;
}
