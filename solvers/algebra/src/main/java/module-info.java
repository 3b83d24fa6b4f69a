import org.jspecify.annotations.NullMarked;

/** Arithmetic on arrays, which depends on nothing else in Counterweight. It is not part of the API that later releases keep. */
@NullMarked
module org.counterweight.algebra {
    requires transitive org.jspecify;
    requires commons.math3;

    exports org.counterweight.algebra;
}
