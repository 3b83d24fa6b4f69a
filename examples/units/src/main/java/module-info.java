import org.jspecify.annotations.NullMarked;

@NullMarked
module org.example.units {
    requires org.counterweight.core;

    opens org.example.units to
            com.google.guice;

    provides org.counterweight.core.spi.MomentModel with
            org.example.units.BalancedChange;
}
