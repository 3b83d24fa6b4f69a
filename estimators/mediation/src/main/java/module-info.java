import org.jspecify.annotations.NullMarked;

/** How much of an effect runs through some mediators. */
@NullMarked
@SuppressWarnings("module") // Guice is there when the engine runs, but not when this compiles.
module org.counterweight.estimators.mediation {
    requires org.counterweight.core;

    opens org.counterweight.estimators.mediation to
            com.google.guice;

    provides org.counterweight.core.spi.MomentModel with
            org.counterweight.estimators.mediation.Mediation;
}
