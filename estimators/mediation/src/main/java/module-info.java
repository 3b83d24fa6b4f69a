import org.jspecify.annotations.NullMarked;

/** How much of an effect runs through some mediators. */
@NullMarked
module org.counterweight.estimators.mediation {
    requires org.counterweight.core;

    opens org.counterweight.estimators.mediation to
            com.google.guice;

    provides org.counterweight.core.spi.MomentModel with
            org.counterweight.estimators.mediation.Mediation;
}
