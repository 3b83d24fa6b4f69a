package org.counterweight.engine.infer;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Loops;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.TargetEstimate;

/** Intervals that cover several normal estimates at once: each is widened by the quantile of their largest t statistic. */
public final class SimultaneousBand {
    /** The draws depend on nothing but their number, and find that quantile to about 0.01. */
    private static final int DRAWS = 20_000;

    private SimultaneousBand() {}

    /** The targets' covariance starts at a position in a larger one. */
    public static List<Interval> of(List<TargetEstimate> targets, double[][] covariance, int first, double level) {
        int size = targets.size();
        OrderedCholesky factor = OrderedCholesky.of(
                Arrays.stream(covariance, first, first + size)
                        .map(row -> Arrays.copyOfRange(row, first, first + size))
                        .toArray(double[][]::new),
                1e-12);
        double[][] root = IntStream.range(0, size).mapToObj(factor::column).toArray(double[][]::new);
        double[] scales = targets.stream()
                .mapToDouble(target -> target.standardError() > 0 ? 1 / target.standardError() : 0)
                .toArray();
        Random random = new Random(1);
        double[] largest = new double[DRAWS];
        double[] normals = new double[size];
        for (int draw = 0; draw < DRAWS; draw++) {
            double[] errors = new double[size];
            Arrays.setAll(normals, j -> random.nextGaussian());
            Loops.addCombination(normals, root, errors, size);
            for (int j = 0; j < size; j++) {
                largest[draw] = Math.max(largest[draw], Math.abs(errors[j]) * scales[j]);
            }
        }
        Arrays.sort(largest);
        double critical = Math.max(
                largest[(int) (level * DRAWS)],
                Inference.normal(0, 1).interval(level).upper());
        return targets.stream()
                .map(target -> new Interval(
                        level,
                        target.value() - critical * target.standardError(),
                        target.value() + critical * target.standardError()))
                .toList();
    }
}
