import org.jspecify.annotations.NullMarked;

/** A program that embeds the engine. */
@NullMarked
module org.example.embed {
    requires org.counterweight.engine;
}
