package org.counterweight.core.result;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.Label;
import org.counterweight.core.result.Inference.TestResult;

/**
 * Related targets, which reports show together.
 *
 * @param name the title of their table
 * @param targets the targets, in order
 * @param tabled whether they are shown in a table, which the points of a curve are not
 * @param plot how they are drawn, if they are
 * @param jointTest a test of them together, if there is one
 * @param band intervals that cover them all at once, or none
 * @param covariance that of the targets, or none for the points of a curve
 */
public record SetEstimate(
        Label name,
        List<TargetEstimate> targets,
        boolean tabled,
        Optional<Plot> plot,
        Optional<JointTest> jointTest,
        List<Interval> band,
        List<List<Double>> covariance) {
    /** The name of the set that every estimate has first. */
    public static final Label EFFECTS = new Label("effects", "Effects");

    public SetEstimate {
        targets = List.copyOf(targets);
        band = List.copyOf(band);
        covariance = covariance.stream().map(List::copyOf).toList();
    }

    public SetEstimate(
            Label name,
            List<TargetEstimate> targets,
            boolean tabled,
            Optional<Plot> plot,
            Optional<JointTest> jointTest) {
        this(name, targets, tabled, plot, jointTest, List.of(), List.of());
    }

    public SetEstimate withBand(List<Interval> intervals) {
        return new SetEstimate(name, targets, tabled, plot, jointTest, intervals, covariance);
    }

    public SetEstimate withCovariance(double[][] matrix) {
        return new SetEstimate(
                name,
                targets,
                tabled,
                plot,
                jointTest,
                band,
                Arrays.stream(matrix)
                        .map(row -> Arrays.stream(row).boxed().toList())
                        .toList());
    }

    /** Returns a plain table. */
    public static SetEstimate table(Label name, List<TargetEstimate> targets) {
        return new SetEstimate(name, targets, true, Optional.empty(), Optional.empty());
    }

    /**
     * A test of several targets at once.
     *
     * @param claim what is tested, as in "the effects are equal"
     * @param result its outcome
     */
    public record JointTest(String claim, TestResult result) {}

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
            /** One of many curves that are drawn faintly behind the others, such as a placebo's. */
            BACKDROP,
            /** Chances at some places, between which they change. */
            CHANCES,
            /** Chances that hold from each point to the next. */
            STEPS
        }
    }
}
