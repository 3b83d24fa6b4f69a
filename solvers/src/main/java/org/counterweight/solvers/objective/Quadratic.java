package org.counterweight.solvers.objective;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.DualObjective;

/** {@code rho(v) = -(1 - v)^2 / 2}, with weight {@code 1 - v}. */
public final class Quadratic extends NamedProvider implements DualObjective {
    public Quadratic() {
        super("quadratic", "Weights 1 - v, which may be negative: least squares within each arm.");
    }

    @Override
    public Expr rho(Expr index, Settings settings) {
        return index.complement().squared().times(-0.5);
    }

    @Override
    public double indexOf(double weight, Settings settings) {
        return 1 - weight;
    }

    @Override
    public double leastWeight(Settings settings) {
        return Double.NEGATIVE_INFINITY;
    }
}
