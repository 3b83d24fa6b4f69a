package org.example.plugin;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.DualObjective;

/** The weight {@code cap / (1 + exp(v))}, which never exceeds a cap. */
public final class CappedObjective extends NamedProvider implements DualObjective {
    private static final Option<Double> CAP =
            Option.number("cap", "The greatest weight.", 2, 1e6).withDefault("50");

    public CappedObjective() {
        super("capped", "Weights between 0 and a cap.", CAP);
    }

    @Override
    public Expr rho(Expr index, Settings settings) {
        return index.negate().softplus().times(-settings.get(CAP));
    }

    @Override
    public double indexOf(double weight, Settings settings) {
        return Math.log(settings.get(CAP) / weight - 1);
    }
}
