package org.counterweight.core.result;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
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
 */
public record SetEstimate(
        Label name,
        List<TargetEstimate> targets,
        boolean tabled,
        Optional<Plot> plot,
        Optional<JointTest> jointTest,
        List<Interval> band) {
    public SetEstimate {
        targets = List.copyOf(targets);
        band = List.copyOf(band);
    }

    public SetEstimate(
            Label name,
            List<TargetEstimate> targets,
            boolean tabled,
            Optional<Plot> plot,
            Optional<JointTest> jointTest) {
        this(name, targets, tabled, plot, jointTest, List.of());
    }

    Optional<CurveEstimate> curve() {
        return plot.map(drawn -> new CurveEstimate(
                drawn.height(),
                drawn.axis(),
                drawn.series(),
                drawn.shape(),
                IntStream.range(0, targets.size())
                        .mapToObj(j -> new CurveEstimate.Point(
                                drawn.at().get(j),
                                targets.get(j).value(),
                                targets.get(j).standardError(),
                                targets.get(j).interval(),
                                drawn.atRisk().isEmpty()
                                        ? OptionalLong.empty()
                                        : OptionalLong.of(drawn.atRisk().get(j))))
                        .toList()));
    }
}
