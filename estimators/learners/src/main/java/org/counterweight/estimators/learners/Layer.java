package org.counterweight.estimators.learners;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.counterweight.algebra.Keys;
import org.counterweight.algebra.Loops;

/** A dense layer. Its values are held by unit, one array of a batch's rows for each, and unit 0 of its input is 1. */
final class Layer {
    private static final double MOMENTUM = 0.95;
    private static final double SQUARES = 0.999;
    private static final double RATE = 0.01;

    final double[][] weights;
    /** The L1 penalty on the weights from each input. */
    final double[] penalties;

    double[][] gradient = {};
    private final double[][] mean;
    private final double[][] meanSquare;
    private int updates;

    /** Hidden layers start from He's uniform distribution, and heads, whose spread is zero, from nothing. */
    Layer(int units, double[] penalties, double spread, long seed) {
        this.penalties = penalties;
        weights = new double[units][penalties.length];
        mean = new double[units][penalties.length];
        meanSquare = new double[units][penalties.length];
        double bound = spread * Math.sqrt(6.0 / penalties.length);
        for (int unit = 0; unit < units; unit++) {
            for (int j = 1; j < penalties.length; j++) {
                weights[unit][j] =
                        bound * (2 * Keys.uniform(Keys.derive(seed, (long) unit * penalties.length + j)) - 1);
            }
        }
    }

    double[][] forward(double[][] inputs, int rows) {
        double[][] outputs = new double[weights.length][rows];
        for (int unit = 0; unit < outputs.length; unit++) {
            Loops.addCombination(weights[unit], inputs, outputs[unit], rows);
        }
        return outputs;
    }

    /** Adds to the slopes of the loss by the inputs from a position on, given its slopes by the outputs. */
    void backward(double[][] outputSlopes, int first, double[][] inputSlopes) {
        double[] column = new double[weights.length];
        for (int j = 0; j < inputSlopes.length; j++) {
            for (int unit = 0; unit < column.length; unit++) {
                column[unit] = weights[unit][first + j];
            }
            Loops.addCombination(column, outputSlopes, inputSlopes[j], inputSlopes[j].length);
        }
    }

    double penalty() {
        return Arrays.stream(weights)
                .mapToDouble(unit -> IntStream.range(0, unit.length)
                        .mapToDouble(j -> penalties[j] * Math.abs(unit[j]))
                        .sum())
                .sum();
    }

    /** Sets the gradient from that of the loss, adding the penalty's. */
    void setGradient(double[][] ofLoss) {
        gradient = ofLoss;
        for (int unit = 0; unit < weights.length; unit++) {
            for (int j = 0; j < penalties.length; j++) {
                gradient[unit][j] += penalties[j] * Math.signum(weights[unit][j]);
            }
        }
    }

    /** Takes one step of Adam, at a share of the full rate. */
    void update(double share) {
        updates++;
        double rate = share
                * RATE
                * Math.sqrt(1 - StrictMath.pow(SQUARES, updates))
                / (1 - StrictMath.pow(MOMENTUM, updates));
        for (int unit = 0; unit < weights.length; unit++) {
            adam(weights[unit], gradient[unit], mean[unit], meanSquare[unit], rate);
        }
    }

    private static void adam(double[] weights, double[] gradient, double[] mean, double[] meanSquare, double rate) {
        for (int j = 0; j < weights.length; j++) {
            mean[j] = MOMENTUM * mean[j] + (1 - MOMENTUM) * gradient[j];
            meanSquare[j] = SQUARES * meanSquare[j] + (1 - SQUARES) * gradient[j] * gradient[j];
            weights[j] -= rate * mean[j] / (Math.sqrt(meanSquare[j]) + 1e-8);
        }
    }
}
