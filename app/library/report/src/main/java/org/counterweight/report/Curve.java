package org.counterweight.report;

import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.counterweight.core.Label;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.SetEstimate.Plot;
import org.counterweight.core.result.TargetEstimate;

/** A set as it is drawn. */
record Curve(Label name, String axis, String series, Plot.Shape shape, List<Point> points) {
    /** The rows at risk are those of a survival curve. */
    record Point(double at, double value, double standardError, Interval interval, OptionalLong atRisk) {}

    /** Returns those of an estimate's sets that are drawn. */
    static List<Curve> of(Estimate estimate) {
        return estimate.sets().stream()
                .flatMap(set -> set.plot().map(plot -> of(plot, set.targets())).stream())
                .toList();
    }

    private static Curve of(Plot plot, List<TargetEstimate> heights) {
        return new Curve(
                plot.height(),
                plot.axis(),
                plot.series(),
                plot.shape(),
                IntStream.range(0, heights.size())
                        .mapToObj(j -> new Point(
                                plot.at().get(j),
                                heights.get(j).value(),
                                heights.get(j).standardError(),
                                heights.get(j).interval(),
                                plot.atRisk().isEmpty()
                                        ? OptionalLong.empty()
                                        : OptionalLong.of(plot.atRisk().get(j))))
                        .toList());
    }
}
