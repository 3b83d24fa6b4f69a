package org.counterweight.core.model;

import java.util.List;
import java.util.OptionalLong;
import org.counterweight.core.Label;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.result.CurveEstimate;

/**
 * A curve that reports draw with a pointwise band. Curves with the same name share a plot.
 *
 * @param name what its height is
 * @param axis what it runs along
 * @param series tells it from the others in its plot
 * @param shape how it is drawn
 * @param steps further steps that its heights need. They are solved only for the report, so a bootstrap does not repeat them
 * @param points in order along the axis
 * @deprecated Use {@link TargetSet#curve}.
 */
@Deprecated
public record Curve(
        Label name, String axis, String series, CurveEstimate.Shape shape, List<Step> steps, List<Point> points) {
    public Curve {
        steps = List.copyOf(steps);
        points = List.copyOf(points);
    }

    /**
     * One point.
     *
     * @param at its place on the axis
     * @param height a formula of parameters that is the same in every row
     * @param atRisk the rows that are still followed there, for a survival curve
     */
    public record Point(double at, Expr height, OptionalLong atRisk) {}
}
