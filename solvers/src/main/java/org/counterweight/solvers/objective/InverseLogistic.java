package org.counterweight.solvers.objective;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.DualObjective;

/** {@code rho(v) = v - exp(-v)}: the weight {@code 1 + exp(-v)} is the inverse of a logistic propensity. */
public final class InverseLogistic extends NamedProvider implements DualObjective {
    public InverseLogistic() {
        super(
                "inverse-logistic",
                "Weights 1 + exp(-v), the inverse of a logistic propensity; for the ATT and ATC, its odds.");
    }

    @Override
    public Expr rho(Expr index, Settings settings) {
        return index.minus(index.negate().exp());
    }

    @Override
    public double indexOf(double weight, Settings settings) {
        return -Math.log(weight - 1);
    }

    @Override
    public double leastWeight(Settings settings) {
        return 1;
    }
}
