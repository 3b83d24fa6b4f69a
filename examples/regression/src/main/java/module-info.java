import org.jspecify.annotations.NullMarked;

@NullMarked
module org.example.regression {
    requires org.counterweight.core;

    provides org.counterweight.core.spi.MomentModel with
            org.example.regression.WeightedRegression;
}
