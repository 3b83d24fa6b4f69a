package org.counterweight.solvers;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.internal.Omission;
import org.counterweight.core.rows.Batch;

/**
 * One Newton step of a step's equations, away from each of some groups of rows.
 *
 * @param jacobian that of all the rows, by each parameter
 *
 */
record OmittedStep(
        MomentSystem system,
        Layout layout,
        Map<Parameter, Matrix> jacobian,
        SolvedStep.Stepper stepper,
        Omission omission) {
    /** Beyond this factor, a first-order change in a Jacobian means little. */
    private static final double MOST_GROWTH = 5;

    /** Some equations' values and Jacobian, over some rows. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Sums(double[] values, Map<Parameter, Matrix> jacobian) {
        static Supplier<Sums> of(Supplier<double[]> values, Supplier<Map<Parameter, Matrix>> jacobian) {
            return () -> new Sums(values.get(), jacobian.get());
        }
    }

    /** The residuals are taken at their own coefficients, which in two-step GMM are the first step's. */
    UnaryOperator<List<Coefficients>> request(Batch batch, Coefficients at, Coefficients ofResiduals) {
        MomentSystem firmness = system.firmness(layout);
        Function<Batch, Supplier<Sums>> firm = rows -> Sums.of(
                firmness.values(rows, at), firmness.jacobian(rows, at, parameter -> !layout.contains(parameter)));
        Supplier<Sums> asked = firm.apply(batch);
        IntFunction<List<Sums>> groups = batch.byGroup(omission.code(), omission.groups(), rows -> {
            Supplier<Sums> own =
                    Sums.of(system.values(rows, ofResiduals), system.jacobian(rows, at, parameter -> true));
            Supplier<Sums> part = firm.apply(rows);
            return () -> List.of(own.get(), part.get());
        });
        return earlier -> {
            Sums whole = asked.get();
            return IntStream.range(0, omission.groups())
                    .mapToObj(g -> {
                        List<Sums> sums = groups.apply(g);
                        return fall(sums.get(0), growth(whole, sums.get(1), earlier.get(g)), earlier.get(g));
                    })
                    .toList();
        };
    }

    /**
     * Returns the factor by which each block's own Jacobian grows as the earlier coefficients move. Balancing hands a group's weight on to the other
     * rows of its arm, and a step that missed this would count the group's leverage twice.
     */
    private double[] growth(Sums whole, Sums part, Coefficients earlier) {
        double share = omission.share();
        double[] squares = Vectors.along(whole.values, -share, part.values);
        double[] lost = passedOn(without(whole.jacobian, part.jacobian), earlier, squares.length);
        return IntStream.range(0, squares.length)
                .mapToDouble(b -> squares[b] > 0 ? 1 - share * lost[b] / (2 * squares[b]) : 1)
                .map(factor -> Math.max(1 / MOST_GROWTH, Math.min(MOST_GROWTH, factor)))
                .toArray();
    }

    /** Where the other rows do not determine the step, the group keeps its Jacobian. */
    private Coefficients fall(Sums own, double[] growth, Coefficients earlier) {
        Map<Parameter, Matrix> left = without(jacobian, own.jacobian);
        double[] needed = Vectors.along(own.values, 1, passedOn(left, earlier, system.size()));
        double[] divisors = new double[needed.length];
        for (int b = 0; b < growth.length; b++) {
            MomentSystem.Block block = system.blocks().get(b);
            Arrays.fill(divisors, block.offset(), block.offset() + block.tests().size(), -growth[b]);
        }
        Arrays.setAll(needed, j -> needed[j] == 0 ? 0 : needed[j] / divisors[j]);
        return layout.write(
                earlier,
                stepper.solve(layout.join(left, needed.length), needed)
                        .or(() -> stepper.solve(layout.join(jacobian, needed.length), needed))
                        .orElseThrow());
    }

    private Map<Parameter, Matrix> without(Map<Parameter, Matrix> whole, Map<Parameter, Matrix> part) {
        Map<Parameter, Matrix> left = new LinkedHashMap<>(whole);
        part.forEach((parameter, block) -> left.computeIfPresent(
                parameter,
                (same, all) -> Matrix.assemble(
                        all.height(),
                        all.width(),
                        List.of(new Matrix.Part(0, 0, all), new Matrix.Part(0, 0, block.times(-omission.share()))))));
        return left;
    }

    /** Returns how far some equations fall as the earlier coefficients do. */
    private double[] passedOn(Map<Parameter, Matrix> slopes, Coefficients earlier, int size) {
        double[] sums = new double[size];
        for (Map.Entry<Parameter, Matrix> block : slopes.entrySet()) {
            if (!layout.contains(block.getKey())) {
                sums = Vectors.along(sums, 1, block.getValue().multiply(earlier.get(block.getKey())));
            }
        }
        return sums;
    }
}
