import org.jspecify.annotations.NullMarked;

/** Checks that a provider keeps its service's contract. It works under any test framework. */
@NullMarked
module org.counterweight.testkit {
    requires transitive org.counterweight.engine;

    exports org.counterweight.testkit;

    opens org.counterweight.testkit to
            com.google.guice;
}
