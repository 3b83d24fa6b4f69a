import org.jspecify.annotations.NullMarked;

/** The builder of jlink images. */
@NullMarked
@SuppressWarnings("module") // The command line compiles later.
module org.counterweight.runtime {
    requires org.counterweight.core;

    exports org.counterweight.runtime to
            org.counterweight.cli;
}
