import org.jspecify.annotations.NullMarked;

/** The response to a continuous treatment. */
@NullMarked
module org.counterweight.estimators.dose {
    requires org.counterweight.algebra;
    requires org.counterweight.core;

    provides org.counterweight.core.spi.MomentModel with
            org.counterweight.estimators.dose.DoseResponse;
}
