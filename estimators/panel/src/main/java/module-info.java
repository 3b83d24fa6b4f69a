import org.jspecify.annotations.NullMarked;

/** Staggered difference in differences, by balancing. */
@NullMarked
module org.counterweight.estimators.panel {
    requires org.counterweight.algebra;
    requires org.counterweight.core;

    provides org.counterweight.core.spi.MomentModel with
            org.counterweight.estimators.panel.DifferenceInDifferences;
}
