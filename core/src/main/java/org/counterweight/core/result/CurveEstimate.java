package org.counterweight.core.result;

import java.util.List;
import java.util.OptionalLong;
import org.counterweight.core.Label;

/**
 * An estimated curve. Its band is pointwise. Unless its points are also in a table, it is the sandwich's whatever the variance strategy.
 *
 * @param name what its height is
 * @param axis what it runs along
 * @param series tells it from other curves of the same name
 * @param shape how it is drawn
 * @param points in order along the axis
 */
public record CurveEstimate(Label name, String axis, String series, Shape shape, List<Point> points) {
    public CurveEstimate {
        points = List.copyOf(points);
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

    /**
     * One point.
     *
     * @param at its place on the axis
     * @param value its height
     * @param standardError that height's standard error
     * @param interval its interval at the analysis's level
     * @param atRisk the rows that are still followed there, for a survival curve
     */
    public record Point(double at, double value, double standardError, Interval interval, OptionalLong atRisk) {}
}
