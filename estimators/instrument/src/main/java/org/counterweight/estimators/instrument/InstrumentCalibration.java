package org.counterweight.estimators.instrument;

import jakarta.inject.Inject;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.counterweight.core.Estimand;
import org.counterweight.core.Role;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.StandardOptions;

/**
 * The covariate-balancing estimator of Ai, Huang and Zhang. With w the weights that calibrate each arm of the
 * instrument Z to the whole sample, and d the fitted compliance:
 *
 * <pre>ATE = mean[(2Z-1) w Y / d]      LATE = sum[(2Z-1) w Y] / sum[(2Z-1) w D]</pre>
 */
public final class InstrumentCalibration implements MomentModel {
    private static final Option<OptionalInt> COMPLIANCE_DEGREE = StandardOptions.degreeOrAuto(
                    "compliance-degree", "The degree of the compliance model; by default as --degree.")
            .onlyIf(settings -> settings.estimand() == Estimand.ATE, "to the ATE, as the LATE has no compliance model");

    @Inject
    Calibrator calibrator;

    @Override
    public String id() {
        return "iv-calibration";
    }

    @Override
    public String summary() {
        return "Balances the covariates between the arms of an instrument, and divides by compliance.";
    }

    @Override
    public List<Estimand> estimands() {
        return List.of(Estimand.ATE, Estimand.LATE);
    }

    @Override
    public Set<Role> requiredRoles() {
        return Set.of(Role.INSTRUMENT);
    }

    @Override
    public List<Option<?>> options() {
        return List.of(
                StandardOptions.BASIS,
                StandardOptions.DEGREE_OR_AUTO,
                COMPLIANCE_DEGREE,
                StandardOptions.INTERACTIONS,
                StandardOptions.OBJECTIVE,
                StandardOptions.RIDGE,
                StandardOptions.SELECTION.onlyIf(
                        settings -> settings.get(StandardOptions.DEGREE_OR_AUTO).isEmpty()
                                || complianceDegree(settings).isEmpty(),
                        "with --degree auto or --compliance-degree auto"));
    }

    private static OptionalInt complianceDegree(Settings settings) {
        return settings.find(COMPLIANCE_DEGREE).orElseGet(() -> settings.get(StandardOptions.DEGREE_OR_AUTO));
    }

    @Override
    public Fit fit(Task task) {
        Calibration calibration = calibrator.calibrate(
                task,
                task.instrument(),
                Optional.empty(),
                "Use fewer covariates, or keep to the rows where the instrument takes both values.");
        return task.settings().estimand() == Estimand.LATE ? late(task, calibration) : ate(task, calibration);
    }

    private static Fit late(Task task, Calibration calibration) {
        ArmMeans outcome = ArmMeans.of(task.outcome(), calibration.weighting());
        ArmMeans uptake = uptake(task, calibration);
        Solution solution = calibration.solution().then(outcome.equations().and(uptake.equations()));
        FirstStage firstStage = FirstStage.of(solution, uptake.difference());
        firstStage.requireNonZero(task);
        return firstStage
                .addTo(calibration.fit(solution, outcome.difference().dividedBy(uptake.difference())), task)
                .withRatio(() -> new Fit.Ratio(solution, outcome.difference(), uptake.difference()));
    }

    private static Fit ate(Task task, Calibration calibration) {
        Expr contrast = task.instrument().sign().times(calibration.weighting().weight());
        ComplianceSelector selector = new ComplianceSelector(
                task, calibration, contrast.times(task.treatment().indicator()));
        ComplianceSelector.Choice choice = selector.choose(complianceDegree(task.settings()));
        Compliance compliance = choice.compliance();

        Parameter effect = Parameter.scalar("effect");
        Solution solution = compliance
                .solution()
                .then(compliance.meanOver(effect, contrast.times(task.outcome().value())));
        Fit fit = calibration.fit(solution, effect.index()).withTerms("compliance", choice.terms());
        fit = compliance.addTo(choice.selection().map(fit::withSelection).orElse(fit));
        if (compliance.weakRows() == 0) {
            // Compliance of both signs can average zero, and the ATE is still identified.
            return fit;
        }
        ArmMeans uptake = uptake(task, calibration);
        FirstStage firstStage = FirstStage.of(calibration.solution().then(uptake.equations()), uptake.difference());
        if (choice.terms().size() == 1) {
            firstStage.requireNonZero(task);
        }
        return firstStage.addTo(fit, task);
    }

    private static ArmMeans uptake(Task task, Calibration calibration) {
        return ArmMeans.of("treatment", task.treatment().indicator(), calibration.weighting());
    }
}
