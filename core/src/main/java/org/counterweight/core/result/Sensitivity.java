package org.counterweight.core.result;

/**
 * The omitted-variable bounds of Chernozhukov, Cinelli, Newey, Sharma and Syrgkanis. A confounder is described by the
 * share of the outcome's residual variance that it explains, and the share of the true Riesz representer's mean square
 * that is lost by leaving it out.
 *
 * @param robustnessValue the least equal shares at which the bias could equal the estimate
 * @param significanceValue the least equal shares at which the bounds' interval would reach zero
 * @param outcomeShare the outcome's share in the scenario that was asked for
 * @param treatmentShare the representer's share in it
 * @param bias the largest bias in that scenario
 * @param bounds the confidence interval widened for that bias
 */
public record Sensitivity(
        double robustnessValue,
        double significanceValue,
        double outcomeShare,
        double treatmentShare,
        double bias,
        Interval bounds) {}
