package org.counterweight.estimators.survival;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Measure;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Scale;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.Stage;

/** Takes the outcome as a censored time, and compares the weighted arms' curves. */
public final class Survival extends NamedProvider implements Stage {
    private static final String RISK = "risk";
    private static final String HAZARD_RATIO = "hazard-ratio";
    private static final String WEIGHT = "weight";
    private static final int MOST_HORIZONS = 20;

    /** A hazard ratio's censoring is checked on the risks, by the time of this share of the events. */
    private static final double CHECKED = 0.75;

    private static final Option<List<Double>> HORIZON =
            Option.numbers("horizon", "The times at which the curves are compared; the first is the headline's.");
    private static final Option<String> SUMMARY = Option.choice(
            "summary",
            "What is compared: the risk or the mean time up to the horizon, or the hazards.",
            RISK,
            "restricted-mean",
            HAZARD_RATIO);
    private static final Option<String> CENSORING = Option.choice(
            "censoring",
            "Whether censoring is independent of the covariates within an arm, or is weighted for by them.",
            "independent",
            WEIGHT);

    public Survival() {
        super(
                "survival",
                "Compares the weighted arms' curves of a censored time, with any competing ends and late entry.",
                HORIZON,
                SUMMARY,
                Endings.CAUSE,
                Endings.CENSORED,
                CENSORING);
    }

    @Override
    public int order() {
        return 50;
    }

    @Override
    public List<Input> inputs() {
        return List.of(Endings.EVENT, FollowUp.ENTRY);
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of(
                weighs(settings)
                        ? "that, given the covariates and the arm, censoring is independent of the event and follows a Cox model of their main effects"
                        : "that censoring " + (settings.coding(FollowUp.ENTRY).isPresent() ? "and entry are" : "is")
                                + " independent of the covariates and the event within an arm");
    }

    private static boolean weighs(Settings settings) {
        return settings.get(CENSORING).equals(WEIGHT);
    }

    @Override
    public Optional<Measure> prepare(MomentModel model, Settings settings, Optional<Measure> inner) {
        if (!List.of(Comparison.WEIGHTED_ARMS, Comparison.UNDECLARED).contains(model.comparison(settings))
                || !settings.coding(Input.TREATMENT).equals(Optional.of(Input.Coding.ARMS))) {
            throw new InputException(
                    "--event needs an estimator that only weights the treatment's arms, each by its own total, since a model of the outcome would ignore"
                            + " the censoring. With a treatment of a few levels and no instrument or proxies, use calibration, ipw or cbps.");
        }
        List<Double> horizons = settings.find(HORIZON).orElse(List.of());
        if (horizons.size() > MOST_HORIZONS
                || Set.copyOf(horizons).size() < horizons.size()
                || horizons.stream().anyMatch(time -> !(time >= 1e-12 && time <= 1e15))) {
            throw new InputException(
                    "--horizon takes up to " + MOST_HORIZONS + " different times, each above 0. Correct it.");
        }
        String summary = settings.get(SUMMARY);
        if (weighs(settings)
                && (summary.equals(HAZARD_RATIO)
                        || settings.coding(FollowUp.ENTRY).isPresent())) {
            throw new InputException(
                            "--censoring weight gives each event one weight for the whole time since the start, so it cannot serve "
                                    + (summary.equals(HAZARD_RATIO) ? "a hazard ratio" : "--entry")
                                    + ", for which a row's weight would change with time. Leave one of them out.")
                    .with(Remedy.leavingOut(CENSORING.name()));
        }
        String horizon = horizons.stream().findFirst().map(Phrases::number).orElse("");
        String cause =
                settings.find(Endings.CAUSE).map(value -> " of cause " + value).orElse("");
        if (summary.equals(HAZARD_RATIO)) {
            return Optional.of(new Measure(
                    "ratio of",
                    "the hazards" + cause + (horizon.isEmpty() ? "" : " up to " + horizon),
                    Scale.RATIO,
                    false));
        }
        if (horizon.isEmpty()) {
            throw new InputException("--event needs --horizon, the time at which to compare the arms' "
                            + summary.replace('-', ' ') + "s. Give it.")
                    .with(Remedy.of(SUMMARY.name(), HAZARD_RATIO, "needs none"));
        }
        return Optional.of(new Measure(
                "difference in",
                (summary.equals(RISK)
                                ? "the risks" + cause + " by "
                                : "the mean times" + cause.replace(" of cause", " free of cause") + " up to ")
                        + horizon,
                Scale.DIFFERENCE,
                summary.equals(RISK)));
    }

    @Override
    public Fit fit(Task task, Rest rest) {
        Settings settings = task.settings();
        List<Double> horizons = settings.find(HORIZON).orElse(List.of(Double.MAX_VALUE));
        double end = Collections.max(horizons);
        OptionalDouble latest = settings.find(HORIZON).isPresent() ? OptionalDouble.of(end) : OptionalDouble.empty();
        String summary = settings.get(SUMMARY);
        Endings endings = new Endings(task);
        History history = FollowUp.of(task, endings, latest);

        Fit weighted = rest.fitWeights(
                () -> List.of(standIn(task.sample(), history, summary, horizons.get(0))), Optional.empty());
        WeightedArms arms = WeightedArms.of(task, history, weighted, horizons.get(0));
        List<Warning> warnings = new ArrayList<>(endings.warnings);
        warnings.addAll(FollowUp.thin(task.treatment(), arms.curves(), arms.events(), latest));
        List<? extends Incidence> curves = arms.curves();
        Remedy remedy = Remedy.of(CENSORING.name(), WEIGHT, "allows for it");
        Fit fit;
        if (summary.equals(HAZARD_RATIO)) {
            fit = HazardRatio.of(
                    weighted,
                    arms.cox(),
                    horizons,
                    arms.curves().stream()
                            .mapToDouble(curve -> curve.riskAt(horizons.get(0)))
                            .max()
                            .orElseThrow());
            double time = arms.timeOfEvents(CHECKED, horizons.get(0));
            CensoringCheck.of(
                            task,
                            history,
                            weighted,
                            arms.curves(),
                            true,
                            time,
                            remedy.and(SUMMARY.name(), RISK).and(HORIZON.name(), Double.toString(time)))
                    .ifPresent(warnings::add);
        } else if (weighs(settings)) {
            Design terms = CensoringWeights.terms(task);
            List<CensoringWeights> weights = task.treatment().all().stream()
                    .map(arm -> CensoringWeights.of(
                            task.sample(), history, arm, CensoringHazard.of(task.sample(), history, arm, end, terms)))
                    .toList();
            curves = weights;
            fit = CensoringWeights.described(
                    Horizons.of(
                            weighted.continued(CensoringWeights.solve(weighted.solution(), weights)),
                            settings,
                            curves,
                            summary.equals(RISK),
                            horizons),
                    weights,
                    end);
            if (terms.size() < task.covariates().size()) {
                warnings.add(
                        new Warning(
                                "terms-too-simple",
                                "The model of censoring leaves out "
                                        + Phrases.list(Covariate.large(task.covariates())
                                                .keySet())
                                        + ", for having over 100 levels. If censoring depends on them, the estimate may be biased."));
            }
        } else {
            fit = Horizons.of(weighted, settings, curves, summary.equals(RISK), horizons);
            CensoringCheck.of(task, history, weighted, arms.curves(), summary.equals(RISK), horizons.get(0), remedy)
                    .ifPresent(warnings::add);
        }
        fit = warnings.stream()
                .reduce(fit, Fit::withWarning, (first, second) -> second)
                .withStatistic("events", Arrays.stream(arms.events()).sum());
        return SurvivalCurves.addTo(
                fit, task, arms.curves(), curves, settings.find(Endings.CAUSE).isPresent(), latest);
    }

    /** Returns what balance should serve: the summary's pseudo-values in all rows together or, for a hazard ratio, the martingale residuals. */
    private static Expr standIn(Sample sample, History history, String summary, double end) {
        Batch batch = sample.batch();
        Batch.Total total = batch.sum(Expr.one());
        AalenJohansen pooled = new AalenJohansen(
                history, batch.add(LifeTable.of(history, sample.weight())).get(), total.scalar());
        Expr values = switch (summary) {
            case RISK -> pooled.risk(end).complement();
            case HAZARD_RATIO -> pooled.excessEvents(end);
            default -> pooled.restrictedMean(end);
        };
        return values.remembered();
    }
}
