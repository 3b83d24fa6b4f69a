package org.counterweight.estimators.instrument;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.result.Selection;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/**
 * The balanced form on found terms. Many separate terms of the effect give wild estimates, so it has two indices: the treatment's apparent
 * effect on the outcome, f, and the instrument's on the treatment, g. Confounding distorts f, but f is only a term, whose coefficient the
 * instrument gives.
 */
final class EffectIndices {
    static double P(String n, double d) {
        return Double.parseDouble(System.getProperty(n, "" + d));
    }
    /** The main effects join the indices unless they multiply the standard error by more than this. */
    private static final double AFFORDABLE = P("afford", 1.25);

    /** They replace the indices if those multiply it by more than this. */
    private static final double WILD = 2;

    private final Task task;
    private final Calibration calibration;
    private final Sample searched;
    private final Design baseline;
    private final Design apparent;
    private final Design uptake;

    /** The terms of compliance and of the effect, and the standard error that they give on the rows that were searched. */
    private record Choice(Terms compliance, Terms effect, double error) {}

    EffectIndices(Task task, Calibration calibration, Findings findings) {
        this.task = task;
        this.calibration = calibration;
        searched = findings.rows();
        Design ofOutcome = findings.modifiers(0);
        Design ofTreatment = findings.modifiers(1);
        Terms balanced = calibration.terms();
        baseline = Nesting.union(task, balanced, new Terms("", ofOutcome.with(ofTreatment), List.of()))
                .design();
        Expr treatment = Exposure.of(task).value();
        apparent = index("apparent effect", task.outcome().standardised(), treatment, ofOutcome);
        uptake = index("apparent compliance", treatment, task.instrument().indicator(), ofTreatment);
    }

    /** Returns how a cause's part varies in least squares of a response on the baseline and the cause times its modifiers, unless it does not. */
    private Design index(String name, Expr response, Expr cause, Design modifiers) {
        if (modifiers.size() == 0) {
            return modifiers;
        }
        Design design = baseline.with(Design.CONSTANT.with(modifiers).map(cause::times));
        Batch batch = task.sample().batch();
        Batch.Total products = batch.sum(response, design);
        double[] all = OrderedCholesky.of(
                        batch.crossProduct(design, Expr.one(), design).matrix(), 1e-10)
                .solve(products.vector());
        Expr index = Expr.combination(Arrays.copyOfRange(all, baseline.size() + 1, all.length), modifiers.terms());
        Summary spread = searched.summarise(List.of(index)).get(0);
        return spread.isConstant()
                ? modifiers.slice(0, 0)
                : Design.of(
                        List.of(name),
                        List.of(index.standardised(spread.mean(), spread.deviation())
                                .remembered()));
    }

    Fit fit(OptionalInt complianceDegree) {
        Terms mains = task.sieve().terms(1, false);
        Terms constant = new Terms("constant", Design.CONSTANT, List.of());
        Choice indices = tried(extended(constant, uptake), extended(constant, apparent.with(uptake)));
        Choice plain = tried(mains, mains);
        Terms all = extended(mains, apparent.with(uptake));
        Choice both = all.size() == mains.size() ? plain : tried(extended(mains, uptake), all);
        Choice preferred = both.error <= AFFORDABLE * indices.error ? both : indices;
        Choice chosen = preferred.error > WILD * plain.error ? plain : preferred;

        ComplianceSelector selector = new ComplianceSelector(task, calibration);
        BalancedFit balanced = BalancedFit.of(
                task,
                calibration,
                complianceDegree.isPresent()
                        ? selector.fixed(complianceDegree.getAsInt())
                        : selector.on(chosen.compliance),
                baseline,
                chosen.effect);
        List<Choice> choices = List.of(indices, both, plain).stream().distinct().toList();
        Fit fit = balanced.report(task, chosen.effect.size() >= mains.size() && !chosen.equals(indices))
                .withSelection(new Selection(
                        "effect", choices.stream().map(EffectIndices::candidate).toList(), choices.indexOf(chosen)));
        return chosen.equals(preferred) || all.size() == mains.size()
                ? fit
                : fit.withWarning(tooSimple(preferred, plain));
    }

    private Terms extended(Terms first, Design indices) {
        Design design = indices.size() == 0
                ? first.design()
                : task.sieve().independent("", first.design().with(indices)).design();
        int added = design.size() - first.size();
        return added == 0
                ? first
                : new Terms(
                        (first.size() == 1 ? "" : first.description() + " and ")
                                + (added == 1 ? "one index" : "two indices"),
                        design,
                        first.aliased());
    }

    /** The weights are held fixed, compliance is linear and clusters are ignored, which changes the errors little and their ratios less. */
    private Choice tried(Terms compliance, Terms effect) {
        try {
            Expr signed = calibration.solution().bind(BalancedFit.signedWeight(calibration));
            Compliance fitted = Compliance.linear(
                    task.solve().resolvedOn(searched),
                    signed.times(Exposure.of(task).value()),
                    compliance.design());
            Expr moved = fitted.solution().bind(fitted.value()).remembered();
            EffectEquations equations = EffectEquations.of(
                    task,
                    baseline,
                    EffectEquations.identified(task, searched, effect.design(), moved),
                    signed.times(moved).remembered());
            Parameter average = Parameter.scalar("average effect");
            Solution solution = task.solve()
                    .resolvedOn(searched)
                    .then(
                            equations.step(),
                            Equations.mean(average, equations.effect().index(), Expr.one()));
            double variance = solution.covariance(List.of(average.index()))[0][0];
            return new Choice(
                    compliance, effect, Double.isNaN(variance) ? Double.POSITIVE_INFINITY : Math.sqrt(variance));
        } catch (NoSolutionException none) {
            return new Choice(compliance, effect, Double.POSITIVE_INFINITY);
        }
    }

    private static Selection.Candidate candidate(Choice choice) {
        boolean solved = Double.isFinite(choice.error);
        return new Selection.Candidate(
                choice.effect.description(),
                choice.effect.size(),
                solved ? Map.of("standard-error", choice.error) : Map.of(),
                solved ? Optional.empty() : Optional.of("no solution"));
    }

    private static Warning tooSimple(Choice preferred, Choice plain) {
        return new Warning(
                "terms-too-simple",
                "The effect is modelled on main effects, though the search found that it or compliance varies in other ways. The data are"
                        + " too thin for those terms, which more than double the standard error, so the estimate may be biased. Compare it"
                        + " with --estimand late, which does not model the effect.");
    }
}
