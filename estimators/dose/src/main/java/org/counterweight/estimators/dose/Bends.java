package org.counterweight.estimators.dose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.algebra.ChiSquare;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;

/** Tests each power of the dose above the first, in least squares of the outcome on the terms, the dose times its modifiers, and the lower powers. */
final class Bends {

    private static final double TAKEN = 0.01;
    private static final double DOUBTED = 0.001;

    /** A bend that explains less of what the curve leaves than this is not worth a warning, however clear. */
    private static final double MATERIAL = 0.01;

    private final Covariate dose;

    /** By power: its p-value, and the share that it explains of what the lower ones leave. */
    private final double[] pValues;

    private final double[] shares;

    /** Tests the powers up to the highest. Each takes the larger of the usual variance and the robust one, which a few far doses can make too small. */
    Bends(Task task, Covariate dose, Design terms, Design modifiers, int highest) {
        this.dose = dose;
        Design fixed = terms.with(modifiers.map(dose.standardised()::times));
        Design all = fixed.with(DoseResponse.powers(dose, highest).slice(1, highest + 1))
                .with("outcome", task.outcome().standardised());
        OrderedCholesky factor = task.sample().gram(all, Expr.one(), 1e-10);
        int last = all.size() - 1;
        pValues = new double[highest + 1];
        shares = new double[highest + 1];
        Arrays.fill(pValues, 1);
        Expr residual = all.combination(factor.remainderCoefficients(last));
        double left = factor.remainder(last);
        Map<Integer, Double> explained = new LinkedHashMap<>();
        List<Expr> scores = new ArrayList<>();
        for (int power = highest; power > 1; power--) {
            int column = fixed.size() + power - 1;
            double along = factor.keeps(column) ? factor.column(column)[last] : 0;
            // Less than this is rounding error.
            if (along * along > 1e-10 * (double) task.sample().size()) {
                Expr own = all.combination(factor.remainderCoefficients(column))
                        .times(1 / Math.sqrt(factor.remainder(column)));

                left += along * along;
                shares[power] = along * along / left;
                explained.put(power, along * along);
                scores.add(own.times(residual));
            }
        }
        double[][] covariance =
                scores.isEmpty() ? new double[0][] : task.sample().covariance(scores);
        int score = 0;
        for (Map.Entry<Integer, Double> power : explained.entrySet()) {
            pValues[power.getKey()] = new ChiSquare(
                            power.getValue()
                                    / Math.max(
                                            covariance[score][score],
                                            factor.remainder(last)
                                                    / (double) task.sample().size()),
                            1)
                    .pValue();
            score++;
        }
    }

    /** Returns the highest power, up to a limit, that the response clearly has. */
    int degree(int most) {
        return IntStream.rangeClosed(2, most)
                .filter(power -> pValues[power] < TAKEN)
                .max()
                .orElse(1);
    }

    /** Warns if the response has more shape than a curve of some degree. */
    Optional<Warning> beyond(int degree) {
        return pValues[degree + 1] < DOUBTED && shares[degree + 1] >= MATERIAL
                ? Optional.of(new Warning(
                                "terms-too-simple",
                                "The response to " + Phrases.quote(dose.name()) + " bends more than a curve of degree "
                                        + degree
                                        + " can, so the curve is wrong at some doses and its mean slope may be biased.")
                        .with(Remedy.of("dose-degree", Integer.toString(degree + 1), "allows one more bend")))
                : Optional.empty();
    }
}
