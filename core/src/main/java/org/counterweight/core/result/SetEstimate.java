package org.counterweight.core.result;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.Label;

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
}
