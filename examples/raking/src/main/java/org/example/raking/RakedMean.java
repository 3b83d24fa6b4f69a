package org.example.raking;

import java.util.List;
import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Quantity;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;

/** A survey's mean, under weights that give each covariate its known total for every member of the population. */
public final class RakedMean extends Estimator {
    private static final Quantity MEAN = Quantity.of("mean", "population mean", Scale.LEVEL);
    private static final Option<Double> SIZE =
            Option.number("population", "Its size.", 1, 1e15).required();
    private static final Option<List<Double>> TOTALS =
            Option.numbers("totals", "Each covariate's total.").required();

    public RakedMean() {
        super(Declaration.of("raked-mean", "A mean, raked to known totals.", Assumption.UNCONFOUNDED)
                .estimating(MEAN)
                .from(Input.OUTCOME, Input.COVARIATES.required())
                .taking(SIZE, TOTALS));
    }

    @Override
    public Fit fit(Task task) {
        List<Double> totals = task.settings().get(TOTALS);
        if (totals.size() != task.covariates().size()) {
            throw new InputException("Give --totals one number for each covariate, and each level but the commonest.");
        }
        Design gaps = Design.of(List.of(), List.of());
        for (Covariate x : task.covariates()) {
            double known = totals.get(gaps.size()) / task.settings().get(SIZE);
            gaps = gaps.with(x.name(), x.value().standardised(known, x.summary().deviation()));
        }
        Parameter tilt = Parameter.of("raking", gaps);
        Parameter mean = Parameter.scalar("mean");
        var raking = Maximisation.of(tilt, tilt.index().exp().negate(), Expr.zero());
        return Fit.of(
                task.solve(
                        raking,
                        Equations.mean(
                                mean, task.outcome().value(), tilt.index().exp())),
                mean.index());
    }
}
