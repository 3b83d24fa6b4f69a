package org.counterweight.solvers.objective;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.DualObjective;

/** {@code rho(v) = log(1 + v)} for v above -1, with weight {@code 1 / (1 + v)}. */
public final class EmpiricalLikelihood extends NamedProvider implements DualObjective {
    public EmpiricalLikelihood() {
        super("empirical-likelihood", "Weights 1 / (1 + v).");
    }

    @Override
    public Expr rho(Expr index, Settings settings) {
        return index.log1p();
    }

    @Override
    public double indexOf(double weight, Settings settings) {
        return 1 / weight - 1;
    }
}
