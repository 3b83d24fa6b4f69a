package org.counterweight.estimators.survival;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Quantity.Measure;
import org.counterweight.core.Remedy;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Expr;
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
import org.counterweight.core.spi.StandardOptions;

/** Takes the outcome as a censored time, and compares the weighted arms' curves. */
public final class Survival extends NamedProvider implements Stage {
    private static final String RISK = "risk";
    private static final String HAZARD_RATIO = "hazard-ratio";
    private static final String WEIGHT = "weight";
    private static final int MOST_HORIZONS = 20;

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
            "Whether censoring and late entry are weighted for by the covariates, or the rows are taken as they were seen.",
            WEIGHT,
            "independent");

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
        boolean late = settings.coding(FollowUp.ENTRY).isPresent();
        if (weighs(settings) && settings.coding(Input.COVARIATES).isPresent()) {
            return List.of(
                    "that, given the covariates and the arm, censoring is independent of the event and follows a Cox model"
                            + (late ? ", as the ends before entry do, and entry too is independent of the event" : ""));
        }
        return List.of("that censoring " + (late ? "and entry are" : "is")
                + " independent of the covariates and the event within an arm"
                + (late && settings.coding(Input.COVARIATES).isPresent()
                        ? ", and that those who ended before they could enter were like those who did not"
                        : ""));
    }

    private static boolean weighs(Settings settings) {
        return settings.get(CENSORING).equals(WEIGHT);
    }

    @Override
    public Optional<Measure> prepare(MomentModel model, Settings settings, Optional<Measure> inner) {
        if (model.comparison(settings) != Comparison.WEIGHTED_ARMS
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
        List<Double> horizons = settings.find(HORIZON).orElse(List.of(Double.MAX_VALUE)).stream()
                .map(Ties.of(task)::round)
                .toList();
        double end = Collections.max(horizons);
        OptionalDouble latest = settings.find(HORIZON).isPresent() ? OptionalDouble.of(end) : OptionalDouble.empty();
        String summary = settings.get(SUMMARY);
        Endings endings = new Endings(task);
        History exact = FollowUp.of(task, endings, latest);
        boolean modelled = weighs(settings) && !task.covariates().isEmpty();
        History history =
                modelled && StandardOptions.isAutomatic(settings) ? TimeGrid.of(task, exact, horizons) : exact;

        List<Leaving> leaving = modelled
                ? Leaving.of(task, history, summary.equals(HAZARD_RATIO) ? lastEvent(task, history, end) : end)
                : List.of(Leaving.NONE, Leaving.NONE);
        Optional<Stage.Weights> unseen = LateEntry.weights(task, leaving.get(1));
        Fit balanced = rest.fitWeights(() -> standIns(task.sample(), history, summary, horizons), unseen);
        Censoring censoring = new Censoring(task, history, end, leaving.get(0));
        Fit seen = unseen.isPresent() ? LateEntry.left(task, balanced) : balanced;
        EntryTimes entries = modelled && history.entry().isPresent()
                ? EntryTimes.of(
                        task,
                        history,
                        seen,
                        unseen.map(own -> own.solution().bind(own.factor()).costly())
                                .orElse(Expr.one()),
                        end)
                : new EntryTimes(
                        seen, Collections.nCopies(task.treatment().all().size(), RiskWeights.NONE));
        Fit weighted = censoring.solve(entries.fit());
        boolean hazards = summary.equals(HAZARD_RATIO);
        // With fixed terms, a risk is the textbook's mean of weighted events wherever that is sound.
        Optional<List<WeightedEvents>> events =
                censoring.isEmpty() || hazards || history.entry().isPresent() || StandardOptions.isAutomatic(settings)
                        ? Optional.empty()
                        : censoring.weightedEvents(weighted);
        List<RiskWeights> further = events.isPresent()
                ? Collections.nCopies(events.get().size(), RiskWeights.NONE)
                : censoring.riskWeights(entries.factors());
        WeightedArms arms = WeightedArms.of(task, history, weighted, further, horizons.get(0));
        Fit fit = hazards
                ? HazardRatio.of(
                        weighted,
                        arms.cox(),
                        horizons,
                        arms.curves().stream()
                                .mapToDouble(curve -> curve.riskAt(horizons.get(0)))
                                .max()
                                .orElseThrow())
                : Horizons.of(
                        weighted,
                        task,
                        events.isPresent() ? events.get() : arms.curves(),
                        summary.equals(RISK),
                        horizons);
        fit = censoring.described(
                fit,
                events.map(all -> all.stream().map(WeightedEvents::inverse).toList())
                        .orElseGet(
                                () -> further.stream().map(RiskWeights::atExit).toList()),
                !hazards);
        fit = Stream.concat(
                        endings.warnings.stream(),
                        FollowUp.thin(task.treatment(), arms.curves(), arms.events(), latest).stream())
                .reduce(fit, Fit::withWarning, (first, second) -> second)
                .withStatistic("events", Arrays.stream(arms.events()).sum());
        return SurvivalCurves.addTo(
                fit,
                task,
                arms.curves(),
                events.isPresent() ? events.get() : arms.known(fit.solution()),
                settings.find(Endings.CAUSE).isPresent(),
                latest);
    }

    /** Censoring after the last event, as when a study closes, changes no hazard ratio and would only blur the model of the rest. */
    private static double lastEvent(Task task, History history, double horizon) {
        return task.sample()
                .where(history.eventBy(horizon))
                .summarise(List.of(history.time()))
                .get(0)
                .max();
    }

    /**
     * Returns what balance should serve at each horizon, from the latest back: the summary's pseudo-values in all rows together or, for a hazard ratio, the
     * martingale residuals.
     */
    private static List<Expr> standIns(Sample sample, History history, String summary, List<Double> horizons) {
        Batch batch = sample.withWeight(Expr.one()).batch();
        Batch.Total total = batch.sum(sample.weight());
        LifeTable table =
                LifeTable.of(batch, history, sample.weight(), sample.weight()).get();
        AalenJohansen pooled =
                new AalenJohansen(history, new RiskSets(table, RiskWeights.NONE, new double[0]), total.scalar());
        return horizons.stream()
                .sorted(Comparator.reverseOrder())
                .map(end -> switch (summary) {
                    case RISK -> pooled.risk(end).complement();
                    case HAZARD_RATIO -> pooled.excessEvents(end);
                    default -> pooled.restrictedMean(end);
                })
                .map(Expr::remembered)
                .toList();
    }
}
