package org.counterweight.estimators.panel;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.Scale;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Interval.IntervalMethod;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.SetEstimate.Plot;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.Procedure;

/**
 * Says how large a departure from parallel trends the result survives, by Rambachan and Roth's (2023) relative magnitudes. Each period's departure is taken to be at
 * most M times the largest one before the start. With d the changes between neighbouring earlier points of the event study, and c the treated periods' mean distance
 * from their base, the interval is the union of those for {@code ATT + M c d} and {@code ATT - M c d}, over all d.
 */
public final class TrendSensitivity extends NamedProvider implements Procedure {
    static final Option<Boolean> ASKED =
            Option.flag("sensitivity", "Report how large a departure from parallel trends the result survives.");
    /** The number of points of the event study that come before any effect. */
    static final String EARLIER = "earlier-points";

    private static final List<Double> MULTIPLES = List.of(0.0, 0.5, 1.0, 2.0);
    private static final double HUGE = 1e6;

    public TrendSensitivity() {
        super("trend-bounds", "Reports how large a departure from parallel trends a panel's result survives.");
    }

    @Override
    public List<Option<?>> options(MomentModel model) {
        return model instanceof DifferenceInDifferences ? List.of(ASKED) : List.of();
    }

    @Override
    public UnaryOperator<Draft> read(Review review) {
        return estimate -> {
            int earlier = estimate.statistics().getOrDefault(EARLIER, 0.0).intValue();
            if (earlier == 0 || estimate.intervalMethod() == IntervalMethod.NONE) {
                return estimate.withNote(
                        "Sensitivity",
                        "none, as there is no "
                                + (earlier == 0 ? "change before the start to compare a departure with" : "interval"));
            }
            Bounds bounds = new Bounds(estimate, earlier, review.level());
            double breakdown = bounds.breakdown();
            Label name = new Label("trend-sensitivity", "With departures of up to M times the largest before");
            List<TargetEstimate> rows = MULTIPLES.stream()
                    .map(multiple -> new TargetEstimate(
                            name,
                            new Label(Timeline.spelled(multiple), "M = " + Timeline.spelled(multiple)),
                            Scale.DIFFERENCE,
                            estimate.value(),
                            estimate.standardError(),
                            bounds.at(multiple),
                            OptionalDouble.empty(),
                            estimate.degreesOfFreedom(),
                            IntervalMethod.WALD,
                            Map.of()))
                    .toList();
            return estimate.withSet(new SetEstimate(
                            name,
                            rows,
                            true,
                            Optional.of(new Plot(
                                    new Label(name.id(), "Effect"),
                                    "the trends' greatest departure, M",
                                    "",
                                    Plot.Shape.LINE,
                                    MULTIPLES,
                                    List.of())),
                            Optional.empty()))
                    .withStatistic("sensitivity-breakdown", breakdown)
                    .withNote(
                            "Sensitivity",
                            breakdown == 0
                                    ? "the interval holds zero even if the trends are exactly parallel"
                                    : breakdown >= HUGE
                                            ? "the trends were exactly parallel before the start, so no multiple of their departure matters"
                                            : "the interval reaches zero if each period's departure from parallel trends may be "
                                                    + Phrases.number(breakdown)
                                                    + " times the largest one before the start");
        };
    }

    /** The earlier points come first in the event study. The base period follows them, at zero. */
    private static final class Bounds {
        private final Estimate estimate;
        private final double level;
        /** For each change d between earlier points: c d, its variance, and its covariance with the estimate. */
        private final double[][] changes;

        private final double quantile;

        Bounds(Estimate estimate, int earlier, double level) {
            this.estimate = estimate;
            this.level = level;
            double reach = Objects.requireNonNull(estimate.statistics().get(EventStudy.REACH));
            List<TargetEstimate> points =
                    estimate.set(EventStudy.ID).orElseThrow().targets().subList(0, earlier);
            int first = IntStream.range(0, estimate.targets().size())
                    .filter(j -> estimate.targets().get(j).group().id().equals(EventStudy.ID))
                    .findFirst()
                    .orElseThrow();
            List<List<Double>> covariance = estimate.covariance();
            changes = IntStream.range(0, earlier)
                    .mapToObj(j -> {
                        double next = j + 1 < earlier ? 1 : 0;
                        int own = first + j;
                        int other = own + (int) next;
                        return new double[] {
                            reach
                                    * (next * points.get(other - first).value()
                                            - points.get(j).value()),
                            reach
                                    * reach
                                    * (covariance.get(own).get(own)
                                            + next
                                                    * (covariance.get(other).get(other)
                                                            - 2
                                                                    * covariance
                                                                            .get(own)
                                                                            .get(other))),
                            reach
                                    * (next * covariance.get(0).get(other)
                                            - covariance.get(0).get(own))
                        };
                    })
                    .filter(change -> Double.isFinite(change[1] + change[2]))
                    .toArray(double[][]::new);
            quantile = Inference.student(0, 1, estimate.degreesOfFreedom())
                    .interval(level)
                    .upper();
        }

        Interval at(double multiple) {
            double lower = estimate.interval().lower();
            double upper = estimate.interval().upper();
            for (double[] change : multiple == 0 ? new double[0][] : changes) {
                for (double m : new double[] {-multiple, multiple}) {
                    double half = quantile
                            * Math.sqrt(Math.max(
                                    0, Math.pow(estimate.standardError(), 2) + m * m * change[1] + 2 * m * change[2]));
                    lower = Math.min(lower, estimate.value() + m * change[0] - half);
                    upper = Math.max(upper, estimate.value() + m * change[0] + half);
                }
            }
            return new Interval(level, lower, upper);
        }

        /** Returns the least multiple whose interval holds zero. */
        double breakdown() {
            if (at(0).contains(0)) {
                return 0;
            }
            double low = 0;
            double high = HUGE;
            for (int step = 0; step < 80; step++) {
                double middle = (low + high) / 2;
                if (at(middle).contains(0)) {
                    high = middle;
                } else {
                    low = middle;
                }
            }
            return high;
        }
    }
}
