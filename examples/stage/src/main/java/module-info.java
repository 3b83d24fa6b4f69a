import org.jspecify.annotations.NullMarked;

@NullMarked
module org.example.stage {
    requires org.counterweight.core;

    provides org.counterweight.core.spi.Stage with
            org.example.stage.Resemblance;
}
