package org.counterweight.report;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.core.Phrases;

/** An SVG plot with a linear horizontal axis. Everything that it writes as text is escaped. */
final class Canvas {
    static final int WIDTH = 400;

    private static final int AXIS = 24;
    private static final int RIGHT = 18;
    private static final int LONGEST_LABEL = 22;

    private final StringBuilder shapes = new StringBuilder();
    private final double low;
    private final double high;
    private final int left;
    private final int height;
    private int bottom;

    /** The height is that of the area above the axis, and the left margin is for labels. */
    Canvas(double least, double most, int left, int height) {
        double pad = most > least ? 0.04 * (most - least) : Math.max(0.5, 0.01 * Math.abs(most));
        this.low = least - pad;
        this.high = most + pad;
        this.left = left;
        this.height = height;
        bottom = height + AXIS;
        for (double value : ticks(low, high)) {
            line(value, 0, value, height, "grid");
            text(value, height + 16, Phrases.number(value), "");
        }
    }

    /** Returns from two to seven round numbers between two others. */
    static double[] ticks(double low, double high) {
        double rough = (high - low) / 5;
        double unit = Math.pow(10, Math.floor(Math.log10(rough)));
        double step = unit * (rough > 5 * unit ? 10 : rough > 2.5 * unit ? 5 : rough > unit ? 2 : 1);
        return IntStream.range(0, 10)
                .mapToDouble(tick -> (Math.ceil(low / step) + tick) * step)
                .filter(value -> value <= high)
                .toArray();
    }

    /** Centres text at a value. It may lie under the axis, for which the figure then makes room. */
    void text(double value, double y, String text, String style) {
        bottom = Math.max(bottom, (int) y + 8);
        add("<text x='%.1f' y='%.1f' text-anchor='middle' class='%s'>%s</text>", x(value), y, style, escape(text));
    }

    /** Joins points, each a value and a height, as a line or as the outline of an area. */
    void path(List<double[]> points, String style) {
        add(
                "<polyline points='%s' class='%s'/>",
                points.stream()
                        .map(point -> String.format(Locale.ROOT, "%.1f,%.1f", x(point[0]), point[1]))
                        .collect(Collectors.joining(" ")),
                style);
    }

    static String escape(String text) {
        return TextPage.plain(text)
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }

    /** A value beyond the axis is drawn at its end. */
    private double x(double value) {
        return left + (WIDTH - left - RIGHT) * Math.max(0, Math.min(1, (value - low) / (high - low)));
    }

    void line(double from, double top, double to, double bottom, String style) {
        add("<line x1='%.1f' y1='%.1f' x2='%.1f' y2='%.1f' class='%s'/>", x(from), top, x(to), bottom, style);
    }

    void mark(double value) {
        line(value, 0, value, height, "mark");
    }

    void dot(double value, double y, String style) {
        add("<circle cx='%.1f' cy='%.1f' r='3.5' class='%s'/>", x(value), y, style);
    }

    void bar(double from, double to, double top, double bottom) {
        add(
                "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' class='bar'/>",
                x(from), top, Math.max(1, x(to) - x(from) - 0.7), bottom - top);
    }

    void label(String text, double y) {
        label(text, y, 6, "");
    }

    /** The gap is that between the text and the plot. */
    void label(String text, double y, int gap, String style) {
        bottom = Math.max(bottom, (int) y + 12);
        String shown = text.codePointCount(0, text.length()) > LONGEST_LABEL
                ? text.substring(0, text.offsetByCodePoints(0, LONGEST_LABEL - 1)) + "\u2026"
                : text;
        add(
                "<text x='%d' y='%.1f' text-anchor='end' class='%s'><title>%s</title>%s</text>",
                left - gap, y + 4, style, escape(text), escape(shown));
    }

    /** Returns the margin that these labels need. */
    static int margin(Collection<String> labels) {
        return 12
                + 8
                        * Math.min(
                                LONGEST_LABEL,
                                labels.stream().mapToInt(String::length).max().orElse(0));
    }

    String figure(String title, String caption) {
        return String.format(
                Locale.ROOT,
                "<figure><h2>%s</h2><svg viewBox='0 0 %d %d' role='img' aria-label='%1$s'>%s</svg><figcaption>%s</figcaption></figure>\n",
                escape(title),
                WIDTH,
                bottom,
                shapes,
                escape(caption));
    }

    @SuppressWarnings("AnnotateFormatMethod") // Every format is a literal in this class.
    private void add(String format, Object... values) {
        shapes.append(String.format(Locale.ROOT, format, values));
    }
}
