package org.counterweight.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.counterweight.core.Phrases;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.SetEstimate.Plot;

/** Draws curves of one name with their bands and, under the axis, any numbers at risk. */
final class CurvePlot {
    private static final int HEIGHT = 220;
    private static final int ROW = 16;
    private static final int COLOURS = 4;

    /** Up to so many points are each marked, with their intervals. */
    private static final int FEW = 20;

    private CurvePlot() {}

    /** A lone curve may have a simultaneous band, which is then shaded in the place of the pointwise one. */
    static String of(List<Curve> curves, List<Interval> simultaneous) {
        Curve first = curves.get(0);
        List<Curve.Point> all =
                curves.stream().flatMap(curve -> curve.points().stream()).toList();
        DoubleSummaryStatistics across =
                all.stream().mapToDouble(Curve.Point::at).summaryStatistics();
        Function<Curve.Point, Interval> shaded =
                point -> simultaneous.isEmpty() ? point.interval() : simultaneous.get(all.indexOf(point));
        DoubleSummaryStatistics up = all.stream()
                .flatMapToDouble(point -> DoubleStream.of(
                        point.value(),
                        shaded.apply(point).lower(),
                        shaded.apply(point).upper()))
                .filter(Double::isFinite)
                .summaryStatistics();
        double span = up.getMax() > up.getMin() ? up.getMax() - up.getMin() : 1;
        DoubleUnaryOperator y = value -> 10 + (HEIGHT - 20) * (up.getMax() - value) / span;
        double[] levels = Canvas.ticks(up.getMax() - span, up.getMax());
        List<String> labels = Stream.concat(
                        Arrays.stream(levels).mapToObj(Phrases::number),
                        curves.stream().map(Curve::series))
                .toList();
        // The first number at risk is centred on the left edge.
        int gap = 4
                * Phrases.count(all.stream()
                                .mapToLong(point -> point.atRisk().orElse(0))
                                .max()
                                .orElse(0))
                        .length();
        Canvas canvas = new Canvas(across.getMin(), across.getMax(), Canvas.margin(labels) + gap, HEIGHT);
        for (double level : levels) {
            canvas.line(
                    Double.NEGATIVE_INFINITY,
                    y.applyAsDouble(level),
                    Double.POSITIVE_INFINITY,
                    y.applyAsDouble(level),
                    "grid");
            canvas.label(Phrases.number(level), y.applyAsDouble(level));
        }
        canvas.text((across.getMin() + across.getMax()) / 2, HEIGHT + 2 * ROW, first.axis(), "");
        Map<Boolean, List<Curve>> behind =
                curves.stream().collect(Collectors.partitioningBy(curve -> curve.shape() == Plot.Shape.BACKDROP));
        List<Curve> faint = behind.getOrDefault(true, List.of());
        faint.forEach(curve -> canvas.path(trace(curve, point -> y.applyAsDouble(point.value())), "backdrop"));
        List<Curve> bold = behind.getOrDefault(false, List.of());
        for (int series = 0; series < bold.size(); series++) {
            Curve curve = bold.get(series);
            String colour = "series" + series % COLOURS;
            List<double[]> band =
                    trace(curve, point -> y.applyAsDouble(shaded.apply(point).lower()));
            Collections.reverse(band);
            band.addAll(
                    trace(curve, point -> y.applyAsDouble(shaded.apply(point).upper())));
            canvas.path(band, "band " + colour);
            canvas.path(trace(curve, point -> y.applyAsDouble(point.value())), "curve " + colour);
            if ((curve.points().size() <= FEW || !simultaneous.isEmpty()) && curve.shape() == Plot.Shape.LINE) {
                for (Curve.Point point : curve.points()) {
                    if (!Double.isNaN(point.standardError())) {
                        canvas.line(
                                point.at(),
                                y.applyAsDouble(point.interval().lower()),
                                point.at(),
                                y.applyAsDouble(point.interval().upper()),
                                "curve " + colour);
                    }
                    canvas.dot(point.at(), y.applyAsDouble(point.value()), colour);
                }
            }
            if (!curve.series().isEmpty()) {
                double row = HEIGHT + ROW * (series + 3.0);
                canvas.label(curve.series(), row, gap, colour);
                atRisk(canvas, curve, Canvas.ticks(across.getMin(), across.getMax()), row + 4, colour);
            }
        }
        return canvas.figure(
                first.name().text() + " by " + first.axis(),
                all.stream().allMatch(point -> point.standardError() == 0)
                        ? "After weighting."
                                + (faint.isEmpty()
                                        ? ""
                                        : " Each faint line is a "
                                                + faint.get(0).series() + ".")
                        : all.stream().anyMatch(point -> Double.isNaN(point.standardError()))
                                ? "After weighting. Where there is no band, the data can give none."
                                : "After weighting, with a pointwise "
                                        + Figures.percent(
                                                first.points().get(0).interval().level())
                                        + (simultaneous.isEmpty()
                                                ? " band."
                                                : " interval at each point. The shaded band covers all points at once.")
                                        + (first.shape() == Plot.Shape.CHANCES
                                                ? " Each curve is evaluated at evenly spaced times, and held until the next."
                                                : "")
                                        + (first.points().get(0).atRisk().isPresent()
                                                ? " Under the axis are the rows still at risk, unweighted."
                                                : ""));
    }

    private static List<double[]> trace(Curve curve, ToDoubleFunction<Curve.Point> height) {
        List<double[]> trace = new ArrayList<>();
        for (Curve.Point point : curve.points()) {
            if (Double.isNaN(height.applyAsDouble(point))) {
                continue;
            }
            if ((curve.shape() == Plot.Shape.CHANCES || curve.shape() == Plot.Shape.STEPS) && !trace.isEmpty()) {
                trace.add(new double[] {point.at(), trace.get(trace.size() - 1)[1]});
            }
            trace.add(new double[] {point.at(), height.applyAsDouble(point)});
        }
        return trace;
    }

    /** Each number is that of the first point at or after a tick, and stands under that point. */
    private static void atRisk(Canvas canvas, Curve curve, double[] ticks, double y, String colour) {
        for (double tick : ticks) {
            curve.points().stream()
                    .filter(point -> point.at() >= tick * (1 - 1e-9))
                    .findFirst()
                    .ifPresent(point ->
                            point.atRisk().ifPresent(rows -> canvas.text(point.at(), y, Phrases.count(rows), colour)));
        }
    }
}
