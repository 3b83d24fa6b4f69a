package org.example.procedure;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.counterweight.core.InputException;
import org.counterweight.core.Label;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.spi.Procedure;

/** Estimates again without each site in turn, to show whether one site carries the result. */
public final class LeaveOneOut extends NamedProvider implements Procedure {
    private static final int MOST = 200;
    private static final Option<String> SITE = Option.labels("leave-out", "Leave out each of its labels in turn.");
    private static final Label TABLE = new Label("leave-out", "Estimate without");

    public LeaveOneOut() {
        super("leave-one-out", "Shows whether one site carries the result.", SITE);
    }

    @Override
    public UnaryOperator<Draft> read(Review review) {
        Map<String, Expr> sites = review.groups(SITE, MOST);
        if (sites.size() > MOST) {
            throw new InputException("--leave-out takes up to " + MOST + " labels. Name a coarser column.");
        }
        List<TargetEstimate> without = new ArrayList<>();
        sites.forEach((site, rows) -> {
            Estimate rest = review.estimate(rows.complement()).estimate();
            without.add(rest.targets().get(0).named(TABLE, Label.of(site)));
        });
        return estimate -> estimate.withSet(SetEstimate.table(TABLE, without));
    }
}
