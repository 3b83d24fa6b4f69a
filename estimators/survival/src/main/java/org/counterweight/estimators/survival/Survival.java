package org.counterweight.estimators.survival;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Measure;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Scale;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.Stage;

/** Takes the outcome as a time, censored independently of the covariates within an arm, and compares the weighted arms' curves. */
public final class Survival extends NamedProvider implements Stage {
    private static final String RISK = "risk";
    private static final String HAZARD_RATIO = "hazard-ratio";

    private static final Input EVENT = Input.of(
            "event", "Makes the outcome a time, which is censored where this column is 0.", Input.Coding.NUMBER);
    private static final Option<Double> HORIZON = Option.number(
            "horizon", "The time at which the curves are compared; later events are ignored.", 1e-12, 1e15);
    private static final Option<String> SUMMARY = Option.choice(
            "summary",
            "What is compared: the risk or the mean time up to the horizon, or the hazards.",
            RISK,
            "restricted-mean",
            HAZARD_RATIO);

    public Survival() {
        super("survival", "Compares the weighted arms' Kaplan-Meier curves of a censored time.", HORIZON, SUMMARY);
    }

    @Override
    public int order() {
        return 50;
    }

    @Override
    public List<Input> inputs() {
        return List.of(EVENT);
    }

    @Override
    public Optional<Measure> prepare(MomentModel model, Settings settings, Optional<Measure> inner) {
        if (!List.of(Comparison.WEIGHTED_ARMS, Comparison.UNDECLARED).contains(model.comparison(settings))
                || !settings.coding(Input.TREATMENT).equals(Optional.of(Input.Coding.ARMS))) {
            throw new InputException(
                    "--event needs an estimator that only weights the treatment's arms, each by its own total, since a model of the outcome would ignore"
                            + " the censoring. With a treatment of a few levels and no instrument or proxies, use calibration, ipw or cbps.");
        }
        String summary = settings.get(SUMMARY);
        String horizon = settings.find(HORIZON).map(Phrases::number).orElse("");
        if (summary.equals(HAZARD_RATIO)) {
            return Optional.of(new Measure(
                    "ratio of", "the hazards" + (horizon.isEmpty() ? "" : " up to " + horizon), Scale.RATIO, false));
        }
        if (horizon.isEmpty()) {
            throw new InputException("--event needs --horizon, the time at which to compare the arms' "
                            + summary.replace('-', ' ') + "s. Give it.")
                    .with(Remedy.of(SUMMARY.name(), HAZARD_RATIO, "needs none"));
        }
        return Optional.of(new Measure(
                "difference in",
                (summary.equals(RISK) ? "the risks by " : "the mean times up to ") + horizon,
                Scale.DIFFERENCE,
                summary.equals(RISK)));
    }

    @Override
    public Fit fit(Task task, Rest rest) {
        Covariate status = task.column(EVENT);
        OptionalDouble horizon =
                task.settings().find(HORIZON).map(OptionalDouble::of).orElse(OptionalDouble.empty());
        String summary = task.settings().get(SUMMARY);
        Arms arms = task.treatment();
        if (summary.equals(HAZARD_RATIO) && arms.all().size() > 2) {
            throw new InputException("A hazard ratio compares two arms, but " + Phrases.quote(arms.column()) + " has "
                    + arms.all().size() + ". Keep two with --where, or use another --summary.");
        }
        List<Warning> warnings = new ArrayList<>(FollowUp.check(task, status, horizon));
        Expr time = task.outcome().value();
        Expr event = status.value().is(0).complement();
        double end = horizon.orElse(Double.MAX_VALUE);
        Fit weighted = rest.fitWeights(() -> standIn(task, time, event, summary, end));
        Weighting weighting = weighted.weighting().orElseThrow();
        Batch batch = task.sample().batch();
        Batch.Total negative = batch.sum(Expr.zero().exceeds(weighted.solution().bind(weighting.weight())));
        List<Expr> weights = arms.all().stream()
                .map(arm -> weighted.solution()
                        .bind(weighting.in(arm))
                        .times(task.sample().weight())
                        .when(task.sample().weight()))
                .toList();
        List<Supplier<LifeTable>> tables = weights.stream()
                .map(weight -> batch.add(LifeTable.of(time, event, weight)))
                .toList();
        List<Batch.Total> events = weights.stream()
                .map(weight ->
                        batch.sum(event.when(time.exceeds(Expr.constant(end)).complement())
                                .dividedBy(task.sample().weight())
                                .when(weight)))
                .toList();
        if (negative.scalar() > 0) {
            throw new NoSolutionException(
                    "Some weights are negative, so they give no survival curve. Choose an --objective with positive weights.");
        }
        List<KaplanMeier> curves = tables.stream()
                .map(table -> new KaplanMeier(time, event, table.get()))
                .toList();
        double[] counts =
                events.stream().mapToDouble(total -> Math.rint(total.scalar())).toArray();
        warnings.addAll(FollowUp.thin(arms, curves, counts, horizon));

        Fit fit = summary.equals(HAZARD_RATIO)
                ? HazardRatio.of(
                        weighted,
                        weighting,
                        new Cox(time, event, tables.get(0).get(), tables.get(1).get()),
                        end)
                : means(
                        weighted,
                        weighting,
                        (summary.equals(RISK) ? "Risk by " : "Mean time up to ") + Phrases.number(end),
                        curves.stream()
                                .map(curve -> summary.equals(RISK)
                                        ? curve.survival(end).complement()
                                        : curve.restrictedMean(end))
                                .toList());
        for (Warning warning : warnings) {
            fit = fit.withWarning(warning);
        }
        return SurvivalCurves.addTo(
                fit.withStatistic("events", Arrays.stream(counts).sum()), task, weighting, curves, horizon);
    }

    /** Returns what balance should serve: the summary's pseudo-values in all rows together or, for a hazard ratio, the martingale residuals. */
    private static Expr standIn(Task task, Expr time, Expr event, String summary, double end) {
        Sample sample = task.sample();
        KaplanMeier pooled = new KaplanMeier(time, event, sample.run(LifeTable.of(time, event, sample.weight())));
        Expr values = switch (summary) {
            case RISK -> pooled.survival(end);
            case HAZARD_RATIO -> pooled.excessEvents(end);
            default -> pooled.restrictedMean(end);
        };
        return values.remembered();
    }

    private static Fit means(Fit weighted, Weighting weighting, String title, List<Expr> pseudoValues) {
        ArmMeans means = ArmMeans.of(
                title,
                IntStream.range(0, pseudoValues.size())
                        .mapToObj(arm -> pseudoValues
                                .get(arm)
                                .when(weighting.arms().all().get(arm).indicator()))
                        .reduce(Expr.zero(), Expr::plus),
                weighting);
        return weighted.resummarised(weighted.solution().then(means.equations()), means.difference())
                .withTargets(TargetSet.arms(title, means.all()));
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of("that censoring is independent of the covariates and the event within an arm");
    }
}
