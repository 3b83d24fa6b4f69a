package org.counterweight.core.result;

import java.util.List;
import org.counterweight.core.Label;

/**
 * How a set of targets is drawn: each at its place on an axis, with its interval as a band. Sets with the same height share a figure.
 *
 * @param height what the targets are
 * @param axis what they run along
 * @param series tells this set from the others in its figure
 * @param shape how its points are joined
 * @param at each target's place, in order
 * @param atRisk the rows that are still followed at each place, or none
 */
public record Plot(Label height, String axis, String series, Shape shape, List<Double> at, List<Long> atRisk) {
    public Plot {
        at = List.copyOf(at);
        atRisk = List.copyOf(atRisk);
    }

    /** What kind of curve it is. The band of a chance is made on the log odds. */
    public enum Shape {
        /** Any numbers, joined by lines. */
        LINE,
        /** Chances at some places, between which they change. */
        CHANCES,
        /** Chances that hold from each point to the next. */
        STEPS
    }
}
