package org.counterweight.estimators.instrument;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.FirstStage;
import org.counterweight.core.model.Solution.Misfit;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/** The first stages of two-stage least squares, in closed form, and how strong they are. */
final class Instruments {
    private static final double DEPENDENT = 1e-10;
    private static final int WEAK = 10;

    /** From so many instruments on, a bias of this many standard errors is worth a warning. */
    private static final int MANY = 5;

    private static final double MATERIAL = 0.5;

    private final Task task;
    private final Variables columns;
    private final Design tests;
    private final OrderedCholesky factor;
    private final boolean large;
    private final int count;

    /** What the controls and the instruments predict of each regressor. */
    private final Design fitted;

    /** An instrument with a large category has its levels eliminated before the controls, so only their span can be described. */
    Instruments(Task task, Sample sample, Variables columns, boolean large) {
        this.task = task;
        this.columns = columns;
        this.large = large;
        tests = columns.tests();
        Batch batch = sample.batch();
        List<Batch.Total> products = columns.regressors().terms().stream()
                .map(regressor -> batch.sum(regressor, tests))
                .toList();
        factor = OrderedCholesky.of(batch.crossProduct(tests, Expr.one(), tests).sums(), DEPENDENT);
        count = factor.rank() - columns.controls().size();
        fitted = Design.of(
                columns.regressors().names(),
                products.stream()
                        .map(sums -> tests.combination(factor.solve(sums.vector())))
                        .toList());
    }

    int count() {
        return count;
    }

    Design fitted() {
        return fitted;
    }

    /** Returns whether an instrument adds to the controls and the earlier ones. */
    boolean keeps(int instrument) {
        return large || factor.keeps(columns.controls().size() + instrument);
    }

    /** Returns what the terms before it leave of the last instrument. */
    Expr lastResidual() {
        return tests.combination(factor.remainderCoefficients(tests.size() - 1));
    }

    /**
     * What the instruments explain of a regressor, beyond what they explain of the others.
     *
     * @param f Montiel Olea and Pflueger's effective F, on Sanderson and Windmeijer's residual if there are other regressors
     * @param noise the part of that regressor which they do not explain
     */
    record Strength(double explained, double f, Expr noise) {}

    Strength strength(int regressor) {
        int first = columns.controls().size();
        Design order =
                columns.controls().with(fitted.select(j -> j != regressor)).with(fitted.select(j -> j == regressor));
        OrderedCholesky partial = task.sample().gram(order, Expr.one(), 1e-14);
        int last = order.size() - 1;
        Design errors = Design.of(
                fitted.names(),
                IntStream.range(0, fitted.size())
                        .mapToObj(j -> columns.regressors()
                                .terms()
                                .get(j)
                                .minus(fitted.terms().get(j)))
                        .toList());
        Expr noise = errors.select(j -> j != regressor)
                .with(errors.select(j -> j == regressor))
                .combination(Arrays.copyOfRange(partial.remainderCoefficients(last), first, order.size()));
        double explained = partial.keeps(last) ? partial.remainder(last) : 0;
        return new Strength(explained, explained / spread(noise) * count / (count - fitted.size() + 1), noise);
    }

    /** Returns what the instruments would explain of a noise by chance. For a large category that ignores any clusters. */
    private double spread(Expr noise) {
        Sample sample = task.sample();
        if (large) {
            Expr reach = tests.quadraticForm(factor)
                    .minus(columns.controls().quadraticForm(sample.gram(columns.controls(), Expr.one(), DEPENDENT)));
            return sample.sum(noise.squared().times(reach).times(sample.weight()));
        }
        double[][] covariance =
                sample.covariance(IntStream.range(columns.controls().size(), tests.size())
                        .mapToObj(j -> tests.combination(factor.remainderCoefficients(j))
                                .times(noise)
                                .times(1 / Math.sqrt(factor.remainder(j))))
                        .toList());
        return IntStream.range(0, covariance.length)
                .mapToDouble(j -> covariance[j][j])
                .sum();
    }

    /** Returns a warning of a regressor that several instruments move too little. */
    Optional<Warning> weakness(String regressor, Strength strength) {
        return strength.f >= WEAK
                ? Optional.empty()
                : Optional.of(
                        new Warning(
                                "weak-instrument",
                                "The "
                                        + (fitted.size() == 1
                                                ? "effective F statistic of " + FirstStage.name(task)
                                                : "conditional F statistic for " + Phrases.quote(regressor))
                                        + " is " + Phrases.number(strength.f)
                                        + ", under 10, so the estimate may be biased toward least squares, and an interval from its standard error too short. "
                                        + (fitted.size() > 1
                                                ? "Each regressor needs an instrument that moves it apart from the others."
                                                : large
                                                        ? "Merge small levels."
                                                        : "Rely on the Anderson-Rubin set, or leave out the weakest instruments.")));
    }

    /** Each row's own error enters its prediction, which moves the estimate by about {@code count cov(noise, error) / explained}. */
    Optional<Warning> drift(Strength strength, Expr error, DoubleSupplier standardError) {
        double bias = count < MANY
                ? 0
                : count
                        * task.sample().sum(strength.noise.times(error))
                        / (double) task.sample().size()
                        / strength.explained;
        return bias == 0 || Math.abs(bias) < MATERIAL * standardError.getAsDouble()
                ? Optional.empty()
                : Optional.of(new Warning(
                        "many-instruments",
                        "With " + Phrases.count(count, "instrument")
                                + ", each row's own treatment enters its prediction, so the estimate drifts toward least squares: here by "
                                + Phrases.number(bias)
                                + " or more, which the interval ignores."));
    }

    /** Returns Hansen's J for independent rows, from the sums at each level. */
    Misfit overidentification(Expr error) {
        Sample sample = task.sample();
        Design columnsAndError = columns.structure().with("", error);
        Matrix sums =
                sample.batch().crossProduct(columnsAndError, Expr.one(), tests).sums();
        OrderedCholesky weights = sample.gram(tests, error.squared().times(sample.weight()), DEPENDENT);
        RealMatrix whitened = MatrixUtils.createRealMatrix(IntStream.range(0, sums.height())
                .mapToObj(j -> weights.whiten(sums.row(j)))
                .toArray(double[][]::new));
        double left = OrderedCholesky.of(whitened.multiply(whitened.transpose()).getData(), 0)
                .remainder(sums.height() - 1);
        return new Misfit.Overidentified(
                "effect", left, weights.rank() - columns.structure().size());
    }
}
