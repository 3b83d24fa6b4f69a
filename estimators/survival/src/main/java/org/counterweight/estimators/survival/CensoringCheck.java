package org.counterweight.estimators.survival;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.rows.Sample;

/** Tests whether censoring depends on the covariates within an arm and, if so, how far weighting for it would move the arms' difference. */
final class CensoringCheck {
    private static final double SIGNIFICANT = 0.01;

    /** A move of this many standard errors is worth a warning. */
    private static final double MATERIAL = 0.5;

    private CensoringCheck() {}

    /** The comparison is of the risks, or else of the restricted means. The remedy weights for censoring. */
    static Optional<Warning> of(
            Task task,
            History history,
            Fit weighted,
            List<AalenJohansen> curves,
            boolean risks,
            double horizon,
            Remedy remedy) {
        Design terms = CensoringWeights.terms(task);
        if (terms.size() == 0 || history.entry().isPresent()) {
            return Optional.empty();
        }
        Sample sample = task.sample();
        List<Arm> arms = task.treatment().all();
        List<Optional<CensoringHazard>> models = arms.stream()
                .map(arm -> CensoringHazard.of(sample, history, arm, horizon, terms))
                .toList();
        // Clusters may be fewer than the terms, and the size of the move is judged with them.
        double least = models.stream()
                .flatMap(Optional::stream)
                .mapToDouble(model -> model.test(sample.withoutClusters()).pValue())
                .filter(Double::isFinite)
                .min()
                .orElse(1);
        if (!(least * arms.size() < SIGNIFICANT)) {
            return Optional.empty();
        }
        String lead = "Within an arm, censoring depends on the covariates (p "
                + (least * arms.size() < 1e-4 ? "< 0.0001" : "= " + Phrases.number(least * arms.size()))
                + "), which the curves ignore. ";
        Weighting weighting = weighted.weighting().orElseThrow();
        try {
            List<CensoringWeights> weights = IntStream.range(0, arms.size())
                    .mapToObj(arm -> CensoringWeights.of(sample, history, arms.get(arm), models.get(arm)))
                    .toList();
            ArmMeans plain = Horizons.means(weighting, curves, risks, horizon);
            ArmMeans corrected = Horizons.means(weighting, weights, risks, horizon);
            Solution solution = weighted.solution().then(plain.equations());
            Solution other =
                    CensoringWeights.solve(weighted.solution(), weights).then(corrected.equations());
            double move = other.value(corrected.difference()) - solution.value(plain.difference());
            double errors = Math.abs(move) / Math.sqrt(solution.covariance(List.of(plain.difference()))[0][0]);
            return errors > MATERIAL
                    ? Optional.of(new Warning(
                                    "censoring-depends",
                                    lead + "Allowing for it would move the difference in the "
                                            + (risks ? "risks by " : "mean times up to ") + Phrases.number(horizon)
                                            + " from " + Phrases.number(solution.value(plain.difference())) + " to "
                                            + Phrases.number(other.value(corrected.difference())) + ", which is "
                                            + Phrases.number(Math.rint(10 * errors) / 10) + " standard errors.")
                            .with(remedy))
                    : Optional.empty();
        } catch (NoSolutionException none) {
            return Optional.of(
                    new Warning(
                            "censoring-depends",
                            lead
                                    + "They all but determine it, so the estimate may be biased and no weights can mend that. Try an earlier --horizon."));
        }
    }
}
