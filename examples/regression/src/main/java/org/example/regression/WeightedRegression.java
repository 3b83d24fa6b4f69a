package org.example.regression;

import java.util.List;
import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.Label;
import org.counterweight.core.Quantity;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Slopes;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;

/** Least squares under the sampling weights. The treatment is any number, and its slope is the headline. */
public final class WeightedRegression extends Estimator {
    private static final Quantity SLOPE = Quantity.of("slope", "regression coefficient", Scale.DIFFERENCE);
    private static final Input DOSE = Input.TREATMENT.codedAs(Input.Coding.NUMBER);
    private static final Label GROUP = new Label("coefficients", "Coefficients");

    public WeightedRegression() {
        super(Declaration.of("wls", "Weighted least squares.", Assumption.UNCONFOUNDED)
                .estimating(SLOPE)
                .from(Input.OUTCOME, DOSE, Input.COVARIATES));
    }

    @Override
    public Fit fit(Task task) {
        Terms terms = task.sieve().terms(1, false);
        Covariate dose = task.column(DOSE);
        Design design = terms.design().with(dose.name(), dose.centred());
        Parameter all = Parameter.of("coefficients", design);
        Expr slope = all.coefficient(terms.size());
        Index covariates = Slopes.leading(all, terms.size());
        List<Target> slopes = Slopes.of(GROUP, task, covariates);
        Expr intercept = Slopes.intercept(task, covariates, slopes)
                .minus(slope.times(dose.summary().mean()));
        return Fit.of(task.solve(Equations.of(all, task.outcome().value().minus(all.index()), design)), slope)
                .withTerms("covariates", terms)
                .withTargets(
                        TargetSet.table(new Target(GROUP, Label.of("intercept"), Scale.DIFFERENCE, intercept)),
                        TargetSet.table(slopes));
    }
}
