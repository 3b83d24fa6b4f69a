package org.counterweight.solvers.objective;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.DualObjective;

/** {@code rho(v) = -exp(-v)}, with weight {@code exp(-v)}. */
public final class Exponential extends NamedProvider implements DualObjective {
    public Exponential() {
        super("exponential", "Weights exp(-v): entropy balancing, or raking.");
    }

    @Override
    public Expr rho(Expr index, Settings settings) {
        return index.negate().exp().negate();
    }

    @Override
    public double indexOf(double weight, Settings settings) {
        return -Math.log(weight);
    }
}
