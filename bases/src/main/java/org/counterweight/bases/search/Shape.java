package org.counterweight.bases.search;

import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** A function of one covariate x. A step or a hinge has a knot t, which is one of x's values. */
record Shape(Axis axis, Kind kind, double knot) {
    static final Comparator<Shape> ORDER = Comparator.<Shape>comparingInt(shape -> shape.axis.position())
            .thenComparing(Shape::kind)
            .thenComparingDouble(Shape::knot);

    enum Kind {
        /** x. */
        LINE,
        /** x squared. */
        SQUARE,
        /** 1 where x > t. */
        ABOVE,
        /** 1 where x is t or less. */
        BELOW,
        /** max(x - t, 0). */
        RISE,
        /** max(t - x, 0). */
        FALL
    }

    /** Returns the covariate's main effect, which for one of two values is the rarer one's indicator. */
    static Shape main(Axis axis) {
        return axis.isBinary() ? new Shape(axis, Kind.ABOVE, axis.knots()[0]) : new Shape(axis, Kind.LINE, 0);
    }

    boolean isStep() {
        return kind == Kind.ABOVE || kind == Kind.BELOW;
    }

    /** Returns whether it spans, with the constant, what the main effect does. */
    boolean isMain() {
        return kind == Kind.LINE || axis.isBinary();
    }

    /** Multiplies the first entries of a product by its values in the rows from a position on. */
    void multiply(double[] product, int from, int size) {
        switch (kind) {
            case LINE -> Sweeps.times(product, axis.values(), from, size);
            case SQUARE -> {
                Sweeps.times(product, axis.values(), from, size);
                Sweeps.times(product, axis.values(), from, size);
            }
            case ABOVE, BELOW -> Sweeps.timesStep(product, axis.values(), from, size, knot, kind == Kind.BELOW ? 1 : 0);
            case RISE, FALL -> Sweeps.timesHinge(product, axis.values(), from, size, knot, kind == Kind.RISE ? 1 : -1);
        }
    }

    /** Returns where a step is cut in any rows: just past halfway to the next value that was searched, where rounding moves none across. */
    double cut() {
        return knot + 0.5001 * (axis.after(knot) - knot);
    }

    /** Returns where a hinge bends in any rows. */
    double corner() {
        return axis.isShared(knot) ? knot : cut();
    }

    /** Returns whether a step or a hinge is on where the covariate itself is high. */
    boolean isUpper() {
        return (kind == Kind.ABOVE || kind == Kind.RISE) != axis.isTurned();
    }

    // A record's own equals and hashCode are slow until they are compiled, and a search is over by then.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Shape shape
                && position() == shape.position()
                && kind == shape.kind
                && knot == shape.knot;
    }

    @Override
    @SuppressWarnings("EnumOrdinal") // An enum's own hash differs from run to run.
    public int hashCode() {
        return (position() * 8 + kind.ordinal()) * 0x9E3779B1 + Double.hashCode(knot);
    }

    private int position() {
        return axis.position();
    }
}
