package org.counterweight.estimators.proximal;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/** A fitted outcome bridge h, and the effect {@code mean[h(W,1,X) - h(W,0,X)]}. */
record OutcomeBridge(
        Solution solution, Parameter coefficients, Expr residual, Expr contrast, Expr untreated, Expr effect) {
    /** Fits {@code sum[(Y - h) u] = 0}, weighted by the inverse Gram matrix of u if there are more equations than needed. */
    static OutcomeBridge inOneStep(Task task, Proxies proxies, Design tests) {
        return fit(task, task.solve(), proxies, tests, true);
    }

    /** Fits the bridge and the effect together by two-step GMM. */
    static OutcomeBridge efficient(Task task, Proxies proxies, Design tests) {
        return fit(task, task.solve(), proxies, tests, false);
    }

    /** Fits on the rows of a solution that has no steps. */
    static OutcomeBridge fit(Task task, Solution rows, Proxies proxies, Design tests, boolean oneStep) {
        Parameter bridge =
                Parameter.of("bridge", proxies.bridgeTerms(task.treatment().indicator()));
        if (tests.size() < bridge.size()) {
            throw Proxies.UNIDENTIFIED.because("there are fewer independent moments than coefficients");
        }
        Design treated = proxies.bridgeTerms(Expr.one());
        Design control = proxies.bridgeTerms(Expr.zero());
        Expr value = proxies.link(bridge.index());
        boolean identity = value.equals(bridge.index());
        Expr residual = (identity ? task.outcome().centred() : task.outcome().value()).minus(value);
        Expr contrast = proxies.link(bridge.index(treated)).minus(proxies.link(bridge.index(control)));
        Expr untreated = proxies.link(bridge.index(control))
                .plus(identity ? task.outcome().summary().mean() : 0);
        Equations equations = Equations.of(bridge, residual, tests);

        // A constant effect's moment has no variance, so the effect is read from the bridge.
        Optional<Design> shift = identity ? constantShift(rows.sample(), treated, control) : Optional.empty();
        Parameter mean = Parameter.scalar("effect");
        Equations averaged = Equations.mean(mean, contrast, Expr.one());
        if (oneStep || shift.isPresent() || tests.size() == bridge.size()) {
            Solution solution =
                    rows.then((oneStep ? equations.inOneStep() : equations).failingWith(Proxies.UNIDENTIFIED));
            return shift.isPresent()
                    ? new OutcomeBridge(solution, bridge, residual, contrast, untreated, bridge.index(shift.get()))
                    : new OutcomeBridge(solution.then(averaged), bridge, residual, contrast, untreated, mean.index());
        }
        return new OutcomeBridge(
                rows.then(equations.and(averaged).failingWith(Proxies.UNIDENTIFIED)),
                bridge,
                residual,
                contrast,
                untreated,
                mean.index());
    }

    /** Returns how the treatment changes each term, if that is the same in every row. */
    private static Optional<Design> constantShift(Sample sample, Design treated, Design control) {
        List<Expr> changes = IntStream.range(0, treated.size())
                .mapToObj(j -> treated.terms().get(j).equals(control.terms().get(j))
                        ? Expr.zero()
                        : treated.terms().get(j).minus(control.terms().get(j)))
                .toList();
        List<Expr> moved = changes.stream().filter(change -> !change.isZero()).toList();
        List<Summary> spreads = sample.summarise(moved);
        return spreads.stream().allMatch(Summary::isConstant)
                ? Optional.of(Design.of(treated.names(), changes)
                        .map(change -> change.isZero()
                                ? change
                                : Expr.constant(
                                        spreads.get(moved.indexOf(change)).min())))
                : Optional.empty();
    }

    /** Returns the fit of an effect with both mean outcomes, given a formula whose mean is the one without treatment. */
    static Fit withMeans(Solution solution, Expr effect, Expr untreated) {
        Parameter mean = Parameter.scalar("mean outcome without treatment");
        return Fit.of(solution.then(Equations.mean(mean, untreated, Expr.one())), effect)
                .withTargets(TargetSet.arms(List.of(mean.index(), mean.index().plus(effect))));
    }

    double standardError() {
        return Math.sqrt(solution.covariance(List.of(effect))[0][0]);
    }

    Fit asFit() {
        return withMeans(solution, effect, untreated);
    }
}
