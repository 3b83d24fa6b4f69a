package org.counterweight.estimators.instrument;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Slopes;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Summary;
import org.counterweight.estimators.instrument.EffectTrials.Trial;

/**
 * The balanced form on found terms. Many separate terms of the effect give wild estimates, so it has indices: the treatment's apparent
 * effect on the outcome, f, and the instrument's on the treatment, g. Confounding distorts f, but f is only a term, whose coefficient the
 * instrument gives. A third index restores the rows that those two leave with too little say.
 */
final class EffectIndices {
    /** Further terms are taken unless they multiply the standard error by more than this. */
    private static final double AFFORDABLE = 1.25;

    /** Main effects replace the indices if those multiply it by more than this. */
    private static final double WILD = 2;

    /** Under this F statistic, compliance whose spread is half its mean would not pay the price of a term. */
    private static final double SEARCHABLE = 48;

    private static final Terms CONSTANT = new Terms("constant", Design.CONSTANT, List.of());

    private static final Warning TOO_SIMPLE = new Warning(
                    "terms-too-simple",
                    "The effect is modelled on main effects, though the search found that it or compliance varies in other ways. The data are"
                            + " too thin for those terms, which more than double the standard error, so the estimate may be biased.")
            .with(InstrumentCalibration.LATE);

    private final Task task;
    private final Calibration calibration;
    private final Findings findings;
    private final Design baseline;
    private final ThinCategories thin;

    EffectIndices(Task task, Calibration calibration, Findings findings) {
        this.task = task;
        this.calibration = calibration;
        this.findings = findings;
        thin = new ThinCategories(task, findings);
        // A modifier that no weights could balance is still needed in the baseline.
        baseline = Nesting.union(
                        task,
                        calibration.terms(),
                        new Terms("", findings.modifiers(0).with(findings.modifiers(1)), List.of()))
                .design();
    }

    Fit fit(OptionalInt complianceDegree) {
        Expr treatment = Exposure.of(task).value();
        Supplier<Design> ofOutcome =
                index("apparent effect", task.outcome().standardised(), treatment, findings.modifiers(0));
        Design uptake = index(
                        "apparent compliance", treatment, task.instrument().indicator(), findings.modifiers(1))
                .get();
        Design two = ofOutcome.get().with(uptake);
        Terms mains = task.including(thin.without(task.sieve().terms(1, false)));
        Terms least = task.including(CONSTANT);
        EffectTrials trials = new EffectTrials(task, calibration, findings.rows(), thin.without(baseline));
        Trial indices = trials.of(extended(least, uptake), extended(least, two));
        Trial plain = trials.of(mains, mains);
        Terms all = extended(mains, two);
        Trial both = all.equals(mains) ? plain : trials.of(extended(mains, uptake), all);
        Trial cheap = both.error() <= AFFORDABLE * indices.error() ? both : indices;
        Design related = findings.related(0).with(findings.related(1));
        Terms richer = extended(cheap.effect(), standardised("coverage", trials.shortfall(cheap, related)));
        Trial covering = richer.equals(cheap.effect()) ? cheap : trials.of(cheap.compliance(), richer);
        Trial preferred = covering.error() <= AFFORDABLE * cheap.error() ? covering : cheap;
        Trial chosen = preferred.error() > WILD * plain.error() ? plain : preferred;

        boolean slopes = chosen.equals(plain) || cheap.equals(both);
        Terms effect = chosen.effect();
        ComplianceSelector selector = new ComplianceSelector(task, calibration);
        List<Trial> tried = Stream.of(indices, both, covering, plain).distinct().toList();
        BalancedFit solved = BalancedFit.of(
                task,
                calibration,
                complianceDegree.isPresent()
                        ? selector.fixed(complianceDegree.getAsInt())
                        : selector.forPrecision(chosen.compliance()),
                baseline,
                slopes
                        ? effect
                        : new Terms(
                                effect.description() + "; the data cannot give each covariate's slope",
                                effect.design(),
                                effect.aliased()));
        Fit fit = thin.checked(
                        solved.report(task, (group, index) -> slopes ? Slopes.of(group, task, index, true) : List.of()),
                        solved)
                .withSelection(new Selection(
                        "effect", tried.stream().map(Trial::candidate).toList(), tried.indexOf(chosen)));
        double strength = fit.statistics().getOrDefault(BalancedFit.STRENGTH, 0.0);
        if (!slopes && strength >= BalancedFit.WEAK && strength < SEARCHABLE && plain.error() > WILD * chosen.error()) {
            return fit.withWarning(tooWeakToSearch(strength));
        }
        return chosen.equals(preferred) || all.equals(mains) ? fit : fit.withWarning(TOO_SIMPLE);
    }

    private Warning tooWeakToSearch(double strength) {
        return new Warning(
                "weak-compliance",
                Phrases.quote(task.instrument().column())
                        + " moves the treatment too little to show in which kinds of rows it does so: the F statistic is "
                        + Phrases.number(strength)
                        + ", under " + Phrases.number(SEARCHABLE)
                        + ". The estimate takes the effect on those whom it moves to hold for the rest,"
                        + " and its interval does not allow for that.");
    }

    /** Asks for how a cause's part varies in least squares of a response on the baseline and the cause times its modifiers. */
    private Supplier<Design> index(String name, Expr response, Expr cause, Design modifiers) {
        if (modifiers.size() <= 1) {
            return () ->
                    standardised(name, modifiers.terms().stream().findFirst().orElse(Expr.zero()));
        }
        Design design = baseline.with(Design.CONSTANT.with(modifiers).map(cause::times));
        Batch batch = task.sample().batch();
        Batch.Total products = batch.sum(response, design);
        Batch.Total gram = batch.crossProduct(design, Expr.one(), design);
        return () -> {
            double[] all = OrderedCholesky.of(gram.sums(), 1e-10).solve(products.vector());
            return standardised(
                    name,
                    Expr.combination(Arrays.copyOfRange(all, baseline.size() + 1, all.length), modifiers.terms()));
        };
    }

    /** Returns an index as one term, or as none if it does not vary. */
    private Design standardised(String name, Expr index) {
        Summary spread = findings.rows().summarise(List.of(index)).get(0);
        return spread.isConstant()
                ? Design.of(List.of(), List.of())
                : Design.of(
                        List.of(name),
                        List.of(index.standardised(spread.mean(), spread.deviation())
                                .remembered()));
    }

    /** Returns some terms with those indices that they do not determine, or the very same terms if there are none. */
    private Terms extended(Terms first, Design indices) {
        Design design = indices.size() == 0
                ? first.design()
                : task.sieve().independent("", first.design().with(indices)).design();
        if (design.size() == first.size()) {
            return first;
        }
        boolean mains = first.description().startsWith("main effects");
        int count = design.size()
                - task.including(mains ? thin.without(task.sieve().terms(1, false)) : CONSTANT)
                        .size();
        return new Terms(
                (mains ? first.description().replaceFirst(" and \\d+ ind(ex|ices)$", "") + " and " : "")
                        + (count == 1 ? "1 index" : count + " indices"),
                design,
                first.aliased());
    }
}
