package org.counterweight.estimators.learners.trees;

import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.random.RandomGenerator;

/** What stands between a sum of trees and the response. Each sweep draws it again. */
@FunctionalInterface
interface Noise {
    /** Draws what it holds, changing the residuals if it must, and returns their variance. */
    double redraw(double[] residuals, RandomGenerator random);

    /** Returns normal noise of unknown variance. The residuals start as the centred response. */
    static Noise normal(double[] response, double[] weights) {
        double scale = Prior.NOISE_SCALE * squares(response, weights) / response.length;
        return (residuals, random) -> (Prior.NOISE_FREEDOM * scale + squares(residuals, weights))
                / new GammaDistribution(random, (Prior.NOISE_FREEDOM + residuals.length) / 2, 2).sample();
    }

    private static double squares(double[] values, double[] weights) {
        double sum = 0;
        for (int row = 0; row < values.length; row++) {
            sum += weights[row] * values[row] * values[row];
        }
        return sum;
    }

    /** Returns Albert and Chib's latent normals, which are above a threshold just where the response is 1. The residuals start at zero. */
    static Noise probit(double[] response, double threshold) {
        double[] latent = new double[response.length];
        return (residuals, random) -> {
            for (int row = 0; row < latent.length; row++) {
                double fitted = latent[row] - residuals[row];
                double sign = 2 * response[row] - 1;
                residuals[row] = sign * normalAbove(sign * (threshold - fitted), random);
                latent[row] = fitted + residuals[row];
            }
            return 1;
        };
    }

    /** Far in the tail, Robert's (1995) exponential proposal takes the place of plain rejection. */
    static double normalAbove(double bound, RandomGenerator random) {
        double rate = (bound + Math.sqrt(bound * bound + 4)) / 2;
        while (true) {
            double value = bound < 0 ? random.nextGaussian() : bound - Math.log(1 - random.nextDouble()) / rate;
            if (bound < 0 ? value > bound : random.nextDouble() < Math.exp(-(value - rate) * (value - rate) / 2)) {
                return value;
            }
        }
    }
}
