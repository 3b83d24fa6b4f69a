package org.example.plugin;

import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.DualObjective;

/** The weight {@code cap / (1 + exp(v))}, which never exceeds a cap. */
public final class CappedObjective implements DualObjective {
    private static final Option<Double> CAP =
            Option.number("cap", "The greatest weight.", 2, 1e6).withDefault("50");

    @Override
    public String id() {
        return "capped";
    }

    @Override
    public String summary() {
        return "Weights between 0 and a cap.";
    }

    @Override
    public List<Option<?>> options() {
        return List.of(CAP);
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
