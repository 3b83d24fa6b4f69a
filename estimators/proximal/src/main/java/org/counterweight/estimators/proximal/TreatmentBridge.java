package org.counterweight.estimators.proximal;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Option;

/**
 * The weights {@code q = 1 + exp(-(2A-1) t.u)}, with u the bridge's terms in the treatment proxies. They solve
 * {@code sum[(2A-1) q v - (v at A=1) + (v at A=0)] = 0} for the bridge's terms v.
 */
record TreatmentBridge(Step step, Weighting weighting) {
    static final Option<List<String>> TERMS =
            Option.terms("weight-terms", "What the weights use in place of the treatment proxies.");

    static TreatmentBridge of(Task task, Proxies proxies) {
        Design terms = task.settings().find(TERMS).isPresent()
                ? proxies.leastTests(Covariate.design(task.columns(TERMS)))
                : proxies.leastTests();
        Design tests = proxies.bridgeTerms(task.treatment().indicator());
        if (terms.size() != tests.size()) {
            throw new InputException(
                    "Weights need as many terms from the treatment proxies as from the outcome proxies. Give equally many, or name some with --weight-terms.");
        }
        Parameter coefficients = Parameter.of("treatment bridge", terms);
        Expr weight = coefficients
                .index()
                .times(task.treatment().sign())
                .negate()
                .exp()
                .plus(1);
        List<Expr> treated = proxies.bridgeTerms(Expr.one()).terms();
        List<Expr> control = proxies.bridgeTerms(Expr.zero()).terms();
        Design goal = Design.of(
                tests.names(),
                IntStream.range(0, tests.size())
                        .mapToObj(j -> treated.get(j).minus(control.get(j)))
                        .toList());
        Step step = Equations.of(
                        List.of(coefficients),
                        List.of(new Moment(task.treatment().sign().times(weight), tests, Optional.of(goal))))
                .allowingNoRoot()
                .failingWith(new Failure(
                        "No weights in the treatment proxies balance the outcome proxies",
                        "Try proximal-gmm, which needs none."));
        return new TreatmentBridge(step, new Weighting(task.treatment(), weight, Optional.empty()));
    }

    /** Returns {@code (2A-1) q} times a value. */
    Expr contrast(Expr value) {
        return weighting.arms().sign().times(weighting.weight()).times(value);
    }
}
