package org.counterweight.bases.search;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/** Writes products in the term language and in the covariates' own units, with numbers as short as will do. */
final class Spelling {
    /** A hinge's knot and a line's centre may be written wrongly by this share of their bin's width. */
    private static final double SLACK = 1e-3;

    /** A centre further from zero than this many standard deviations is always written, as a product would lose its digits without it. */
    private static final double FAR = 100;

    private static final Pattern LEVEL = Pattern.compile("\\((.*)==(\"[^\"]*\"|'[^']*')\\)", Pattern.DOTALL);

    /** Within so many days of 1970, a year has four digits. */
    private static final int LAST_DAY = 350_000;

    private final Sample sample;
    private final Map<Shape, DoubleSupplier> thresholds = new HashMap<>();

    /** The products' thresholds are found in one pass. */
    Spelling(Sample sample, List<Product> products) {
        this.sample = sample;
        products.stream()
                .flatMap(product -> product.shapes().stream())
                .filter(shape -> shape.isStep() && !isIndicator(shape))
                .forEach(this::threshold);
    }

    /** Asks for the values on either side of a step in the whole sample, which may be more than was searched. */
    private DoubleSupplier threshold(Shape step) {
        return thresholds.computeIfAbsent(new Shape(step.axis(), Shape.Kind.ABOVE, step.knot()), key -> {
            Batch batch = sample.batch();
            Expr x = key.axis().covariate().value();
            Expr above = x.exceeds(Expr.constant(key.axis().restated(key.cut())));
            Supplier<List<Summary>> high = batch.summarise(above, List.of(x));
            Supplier<List<Summary>> low = batch.summarise(above.complement(), List.of(x));
            return () -> shortest(low.get().get(0).max(), high.get().get(0).min());
        });
    }

    /** Returns a product of steps as a condition. */
    String condition(Product steps) {
        return steps.shapes().stream().map(this::step).collect(Collectors.joining(" & "));
    }

    private static boolean isIndicator(Shape shape) {
        return shape.axis().isBinary() && shape.axis().covariate().isIndicator();
    }

    /** Returns whether the main effects make up for a product's centres, as in {@code x^2} and {@code a:b}. */
    static boolean needsNoCentre(Product product) {
        List<Shape> shapes = product.shapes();
        boolean quadratic = shapes.size() == 1
                ? shapes.get(0).kind() == Shape.Kind.SQUARE
                : shapes.size() == 2 && shapes.stream().allMatch(Shape::isMain);
        return quadratic
                && shapes.stream()
                        .map(shape -> shape.axis().covariate().summary())
                        .allMatch(spread -> Math.abs(spread.mean()) < FAR * spread.deviation());
    }

    String name(Product product) {
        return product.shapes().stream()
                .map(shape -> {
                    if (!shape.isStep()) {
                        return curve(shape, needsNoCentre(product));
                    }
                    String step = step(shape);
                    return product.shapes().size() == 1
                                    || step.equals(shape.axis().covariate().term())
                            ? step
                            : "(" + step + ")";
                })
                .collect(Collectors.joining(":"));
    }

    private String step(Shape step) {
        Covariate covariate = step.axis().covariate();
        String x = covariate.term();
        if (!isIndicator(step)) {
            double threshold = threshold(step).getAsDouble();
            String sign = step.isUpper() ? ">" : "<=";
            return covariate.date().isPresent() && threshold == Math.rint(threshold) && Math.abs(threshold) < LAST_DAY
                    ? covariate.date().get() + sign + LocalDate.ofEpochDay((long) threshold)
                    : x + sign + text(threshold);
        }
        Summary range = covariate.summary();
        Matcher level = LEVEL.matcher(x);
        if (step.isUpper() && range.min() == 0 && range.max() == 1) {
            return x;
        }
        return level.matches()
                ? level.group(1) + "!=" + level.group(2)
                : x + "==" + text(step.isUpper() ? range.max() : range.min());
    }

    private static String curve(Shape shape, boolean uncentred) {
        Axis axis = shape.axis();
        String x = axis.covariate().term();
        double knot = uncentred
                ? 0
                : near(
                        axis,
                        shape.kind() == Shape.Kind.RISE || shape.kind() == Shape.Kind.FALL
                                ? shape.corner()
                                : shape.knot());
        String beyond = knot == 0 ? x : x + (knot < 0 ? "+" : "-") + text(Math.abs(knot));
        String centred = knot == 0 ? x : "(" + beyond + ")";
        return switch (shape.kind()) {
            case LINE -> centred;
            case SQUARE -> centred + "^2";
            default -> "max(" + (shape.isUpper() ? beyond : (knot == 0 ? "" : text(knot)) + "-" + x) + ",0)";
        };
    }

    private static double near(Axis axis, double value) {
        double[] knots = axis.knots();
        int bin = axis.binOf(value);
        double width = knots[Math.min(bin + 1, knots.length - 1)] - knots[Math.max(0, bin - 1)];
        double slack = SLACK * Math.min(1, width > 0 ? width / 2 : 1);
        double one = axis.restated(value - slack);
        double other = axis.restated(value + slack);
        double exact = axis.restated(value);
        for (int digits = 1; digits < 17 && one * other > 0; digits++) {
            double rounded =
                    new BigDecimal(exact).round(new MathContext(digits)).doubleValue();
            if (rounded >= Math.min(one, other) && rounded <= Math.max(one, other)) {
                return rounded;
            }
        }
        return one * other > 0 ? exact : 0;
    }

    /** Returns the number with the fewest digits from one value and below another. */
    static double shortest(double from, double below) {
        if (from <= 0 && below > 0) {
            return 0;
        }
        for (int digits = 1; digits < 17; digits++) {
            double rounded = BigDecimal.valueOf(from)
                    .round(new MathContext(digits, RoundingMode.CEILING))
                    .doubleValue();
            if (rounded < below) {
                return rounded;
            }
        }
        return from;
    }

    private static String text(double value) {
        BigDecimal digits = BigDecimal.valueOf(value).stripTrailingZeros();
        return Math.abs(value) < 1e15 && digits.scale() < 20 ? digits.toPlainString() : digits.toString();
    }
}
