package org.counterweight.estimators.learners;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.internal.Kernel;
import org.jspecify.annotations.Nullable;

/**
 * ReLU layers on X that end in H, with an outcome head linear in (1, T, X, H), a treatment head logistic in (1, X, H),
 * or both. The objective on a batch is its weighted sum of half squared errors and log losses, plus the L1 penalties.
 */
final class Network {
    enum Heads {
        OUTCOME,
        TREATMENT,
        BOTH
    }

    /** The targeted penalty falls on the treatment head's weights from H, and on the first layer if it feeds that head. */
    record Shape(List<Integer> widths, double penalty, double targetedPenalty) {}

    /** Some rows, held by column. */
    @SuppressWarnings("ArrayRecordComponent") // It never leaves this module and is never compared.
    record Rows(double[][] covariates, double[] treatment, double[] outcome, double[] weight) {
        int size() {
            return weight.length;
        }

        Rows select(int[] rows) {
            UnaryOperator<double[]> pick = column -> {
                double[] picked = new double[rows.length];
                Arrays.setAll(picked, i -> column[rows[i]]);
                return picked;
            };
            return new Rows(
                    Arrays.stream(covariates).map(pick).toArray(double[][]::new),
                    pick.apply(treatment),
                    pick.apply(outcome),
                    pick.apply(weight));
        }
    }

    private final Kernel kernel;
    private final List<Layer> hidden = new ArrayList<>();
    private final @Nullable Layer outcomeHead;
    private final @Nullable Layer treatmentHead;
    private final RowBlock block;

    Network(Kernel kernel, int inputs, Shape shape, Heads heads, int batch, long seed) {
        this.kernel = kernel;
        block = new RowBlock(batch);
        double targeted = heads == Heads.OUTCOME ? 0 : shape.targetedPenalty;
        int width = inputs;
        for (int units : shape.widths) {
            double penalty = shape.penalty + (hidden.isEmpty() ? targeted : 0);
            hidden.add(new Layer(units, penalties(1, width, penalty, 0, 0), 1, Keys.derive(seed, hidden.size())));
            width = units;
        }
        outcomeHead = heads == Heads.TREATMENT
                ? null
                : new Layer(1, penalties(2, inputs, shape.penalty, width, shape.penalty), 0, seed);
        treatmentHead = heads == Heads.OUTCOME
                ? null
                : new Layer(1, penalties(1, inputs, shape.penalty, width, shape.penalty + targeted), 0, seed);
    }

    /** The constant and the treatment are free. */
    private static double[] penalties(int free, int first, double onFirst, int second, double onSecond) {
        double[] penalties = new double[free + first + second];
        Arrays.fill(penalties, free, free + first, onFirst);
        Arrays.fill(penalties, free + first, penalties.length, onSecond);
        return penalties;
    }

    List<Layer> layers() {
        return Stream.of(hidden.stream(), Stream.ofNullable(outcomeHead), Stream.ofNullable(treatmentHead))
                .flatMap(some -> some)
                .toList();
    }

    /** Returns the treatment's log odds. */
    double[] logits(Rows rows) {
        return Objects.requireNonNull(treatmentHead)
                .forward(headInputs(rows, null, last(activations(rows))), rows.size())[0];
    }

    /** Returns the outcome with every row's treatment set to a level. */
    double[] outcomes(Rows rows, double level) {
        return Objects.requireNonNull(outcomeHead)
                .forward(headInputs(rows, filled(rows.size(), level), last(activations(rows))), rows.size())[0];
    }

    /** Sets each layer's gradient on a batch, and returns the loss without the penalties. */
    double backpropagate(Rows rows) {
        int size = rows.size();
        List<double[][]> values = activations(rows);
        double[][] slopes = new double[last(values).length][size];
        double loss = 0;
        if (outcomeHead != null) {
            double[][] inputs = headInputs(rows, rows.treatment, last(values));
            double[] errors = outcomeHead.forward(inputs, size)[0];
            for (int i = 0; i < size; i++) {
                errors[i] -= rows.outcome[i];
                loss += rows.weight[i] * errors[i] * errors[i] / 2;
            }
            differentiate(outcomeHead, inputs, new double[][] {errors}, rows, slopes);
        }
        if (treatmentHead != null) {
            double[][] inputs = headInputs(rows, null, last(values));
            double[] errors = treatmentHead.forward(inputs, size)[0];
            for (int i = 0; i < size; i++) {
                double p = 1 / (1 + Math.exp(-errors[i]));
                loss -= rows.weight[i] * Math.log(rows.treatment[i] == 1 ? p : 1 - p);
                errors[i] = p - rows.treatment[i];
            }
            differentiate(treatmentHead, inputs, new double[][] {errors}, rows, slopes);
        }
        for (int depth = hidden.size() - 1; depth >= 0; depth--) {
            for (int unit = 0; unit < slopes.length; unit++) {
                zeroWhereInactive(slopes[unit], values.get(depth + 1)[unit]);
            }
            double[][] earlier = new double[depth == 0 ? 0 : values.get(depth).length][size];
            differentiate(hidden.get(depth), withConstant(size, values.get(depth)), slopes, rows, earlier);
            slopes = earlier;
        }
        return loss;
    }

    /** A layer's gradient is one weighted cross product. The slopes by its last inputs are added to {@code earlier}. */
    private void differentiate(Layer layer, double[][] inputs, double[][] slopes, Rows rows, double[][] earlier) {
        block.load(rows.size(), reads -> {});
        layer.setGradient(kernel.crossProduct(slopes, rows.weight, inputs, block));
        layer.backward(slopes, inputs.length - earlier.length, earlier);
    }

    /** Returns X, then each hidden layer's output. */
    private List<double[][]> activations(Rows rows) {
        List<double[][]> values = new ArrayList<>();
        values.add(rows.covariates);
        for (Layer layer : hidden) {
            double[][] outputs = layer.forward(withConstant(rows.size(), last(values)), rows.size());
            for (double[] unit : outputs) {
                rectify(unit);
            }
            values.add(outputs);
        }
        return values;
    }

    /** Uses no branch, whose outcome could not be predicted. */
    private static void rectify(double[] values) {
        for (int i = 0; i < values.length; i++) {
            values[i] = 0.5 * (values[i] + Math.abs(values[i]));
        }
    }

    /** An active unit's value over itself is 1, and an inactive one's is 0. */
    private static void zeroWhereInactive(double[] slopes, double[] values) {
        for (int i = 0; i < slopes.length; i++) {
            slopes[i] *= values[i] / (values[i] + Double.MIN_NORMAL);
        }
    }

    private static double[][] headInputs(Rows rows, double @Nullable [] treatment, double[][] hiddenValues) {
        return withConstant(
                rows.size(),
                treatment == null ? new double[0][] : new double[][] {treatment},
                rows.covariates,
                hiddenValues);
    }

    private static double[][] withConstant(int size, double[][]... parts) {
        List<double[]> columns = new ArrayList<>();
        columns.add(filled(size, 1));
        for (double[][] part : parts) {
            Collections.addAll(columns, part);
        }
        return columns.toArray(double[][]::new);
    }

    private static double[] filled(int size, double value) {
        double[] values = new double[size];
        Arrays.fill(values, value);
        return values;
    }

    private static double[][] last(List<double[][]> values) {
        return values.get(values.size() - 1);
    }
}
