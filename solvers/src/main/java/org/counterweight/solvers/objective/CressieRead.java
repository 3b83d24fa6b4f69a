package org.counterweight.solvers.objective;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.DualObjective;

/**
 * The power family {@code rho(v) = ((1 + g v)^(1 - 1/g) - 1) / (g - 1)}, with weight {@code (1 + g v)^(-1/g)}. It is
 * quadratic at g = -1, exponential at 0 and empirical likelihood at 1. Between -1 and 0, weights stop at zero.
 */
public final class CressieRead extends NamedProvider implements DualObjective {
    private static final Option<Double> POWER = Option.number(
                    "cressie-read-power", "The power g: -1 is quadratic, 0 exponential, 1 empirical likelihood.", -1, 3)
            .withDefault("0.5");

    public CressieRead() {
        super(
                "cressie-read",
                "Weights (1 + g v)^(-1/g), the family that joins quadratic, exponential and empirical likelihood.",
                POWER);
    }

    @Override
    public Expr rho(Expr index, Settings settings) {
        double power = settings.get(POWER);
        if (power == -1 || power == 0 || power == 1) {
            DualObjective limit =
                    power == 0 ? new Exponential() : power < 0 ? new Quadratic() : new EmpiricalLikelihood();
            return limit.rho(index, settings);
        }
        Expr scaled = index.times(power);
        Expr growth = scaled.log1p().times(1 - 1 / power).expm1();
        if (power < 0) {
            Expr inside = scaled.exceeds(Expr.constant(-1));
            growth = growth.when(inside).minus(inside.complement());
        }
        return growth.times(1 / (power - 1));
    }

    @Override
    public double indexOf(double weight, Settings settings) {
        double power = settings.get(POWER);
        return power == 0 ? -Math.log(weight) : Math.expm1(-power * Math.log(weight)) / power;
    }

    @Override
    public double leastWeight(Settings settings) {
        return settings.get(POWER) == -1 ? Double.NEGATIVE_INFINITY : 0;
    }
}
