package org.counterweight.estimators.strategies;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.StandardOptions;

/** Chooses the terms of each handover. Fixed ones are of the period's own row. Found ones also draw on the first period and the one before. */
final class PeriodTerms {
    /** A column with more indicators than this enters for its own period alone. */
    private static final int MOST_LEVELS = 12;
    /** A level that no staying unit has is merged with the commonest, if it holds no more of the followers than this. */
    private static final double RARE = 0.02;

    private final FollowUp followUp;
    private final History history;
    private final Settings settings;
    private final List<Covariate> changing;
    private final List<Covariate> firsts;
    private final Map<Integer, List<Covariate>> byPeriod = new HashMap<>();
    private final double[] sampling;
    private final PeriodSearch search;
    private final Set<String> found = new LinkedHashSet<>();
    private final Set<String> merged = new LinkedHashSet<>();

    /**
     * A handover's terms.
     *
     * @param outcome by unit, what they should predict among those who stay. It is zero if the terms are fixed
     */
    record Choice(List<Covariate> covariates, Terms terms, Expr outcome) {}

    PeriodTerms(FollowUp followUp) {
        this.followUp = followUp;
        history = followUp.history;
        settings = followUp.task.settings();
        search = new PeriodSearch(followUp);
        sampling = history.collect(followUp.task.sample().weight());
        List<Covariate> all = followUp.rows.covariates();
        Map<String, Long> sizes = all.stream().collect(Collectors.groupingBy(Covariate::column, Collectors.counting()));
        changing = all.stream()
                .filter(own -> isAutomatic() && sizes.getOrDefault(own.column(), 0L) <= MOST_LEVELS && changes(own))
                .toList();
        firsts = changing.stream().map(own -> at(own, "first", 0)).toList();
        if (isAutomatic() && settings.get(StandardOptions.INTERACTIONS)) {
            throw new InputException(
                    "With --degree auto the terms are found, so --interactions does not apply. Give a number for --degree.");
        }
    }

    boolean isAutomatic() {
        return StandardOptions.isAutomatic(settings);
    }

    private boolean changes(Covariate covariate) {
        Expr first = history.at(covariate.value(), 0);
        return followUp.rows
                        .sample()
                        .sum(first.exceeds(covariate.value())
                                .plus(covariate.value().exceeds(first)))
                > 0;
    }

    private Covariate at(Covariate covariate, String function, int period) {
        return Covariate.of(
                        function + "(" + covariate.name() + ")",
                        function + "(" + covariate.column() + ")",
                        history.at(covariate.value(), period),
                        covariate.summary(),
                        covariate.isIndicator())
                .writtenAs(function + "(" + covariate.term() + ")");
    }

    private List<Covariate> covariates(int period) {
        return byPeriod.computeIfAbsent(period, same -> {
            List<Covariate> all = new ArrayList<>(followUp.rows.allCovariates());
            if (isAutomatic() && period > 0) {
                changing.forEach(own -> all.add(at(own, "lag", period - 1)));
                all.addAll(period > 1 ? firsts : List.of());
                Arms arms = followUp.rows.treatment();
                all.add(at(
                        Covariate.of(arms.column(), arms.column(), arms.indicator(), new Summary(0.5, 0.5, 0, 1), true),
                        "lag",
                        period - 1));
                if (!followUp.ofEvents) {
                    Covariate outcome = followUp.rows.outcome();
                    Expr filled = outcome.centred().when(outcome.present());
                    all.add(at(
                            Covariate.of(outcome.name(), outcome.column(), filled, outcome.summary(), false),
                            "lag",
                            period - 1));
                }
            }
            Set<String> names = new HashSet<>();
            all.removeIf(own -> !names.add(own.name()));
            return all;
        });
    }

    /** Works backwards from the horizon, since each period's terms must predict the next one's fitted outcome. */
    Map<Handover, Choice> choose(Strategy strategy) {
        Map<Handover, Choice> choices = new HashMap<>();
        int last = followUp.periods() - 1;
        double[] response = followUp.ofEvents
                ? new double[history.units()]
                : history.values(followUp.rows.outcome().centred(), last);
        for (int position = strategy.onward().size() - 1; position >= 0; position--) {
            Handover step = strategy.onward().get(position);
            if (followUp.ofEvents && strategy.stops().contains(step)) {
                double[] own = response;
                followUp.ended(step.period()).stream()
                        .forEach(unit ->
                                own[unit] = followUp.events(step.period()).get(unit) ? 1 : 0);
            }
            if (!step.isIdle()) {
                Choice choice = choose(strategy, step, history.of(response));
                choices.put(step, choice);
                response = isAutomatic() ? fitted(step, choice) : response;
            }
        }
        for (Handover stop : strategy.stops()) {
            Choice onward = choices.get(strategy.onward()
                    .get(Math.min(stop.period(), strategy.onward().size() - 1)));
            if (!strategy.onward().contains(stop) && !stop.isIdle() && !stop.isThin()) {
                Expr outcome = followUp.rows.outcome().centred();
                choices.put(
                        stop,
                        onward == null
                                ? choose(strategy, stop, outcome)
                                : new Choice(onward.covariates, onward.terms, outcome));
            }
        }
        return choices;
    }

    private Choice choose(Strategy strategy, Handover step, Expr response) {
        Sample rows = step.rows(history, sampling);
        Arms arms = step.arms(history);
        Expr stays = arms.control().indicator();
        List<Covariate> covariates = new ArrayList<>(covariates(step.period()));
        if (isAutomatic()) {
            // Who is due for treatment predicts both staying and the outcome.
            strategy.rule()
                    .filter(rule -> covariates(step.period()).stream()
                            .noneMatch(own -> own.name().equals(rule.name())))
                    .ifPresent(covariates::add);
            covariates = withoutRareLevels(rows, stays, covariates);
        }
        Task task = followUp.rows.derived(rows, covariates, response.when(stays));
        try {
            if (!isAutomatic()) {
                return new Choice(
                        covariates,
                        task.sieve()
                                .terms(
                                        settings.get(StandardOptions.DEGREE),
                                        settings.get(StandardOptions.INTERACTIONS)),
                        Expr.zero());
            }
            Terms mains = task.sieve().terms(1, false);
            Design more = search.beyond(mains.design(), task, arms);

            found.addAll(more.names());
            return new Choice(
                    covariates,
                    more.size() == 0
                            ? mains
                            : task.sieve().independent("", mains.design().with(more)),
                    response);
        } catch (InputException tooMany) {
            throw followUp.beyondReach(
                    step.period(),
                    "At " + followUp.when(step.period()) + ", too few units follow " + Phrases.quote(strategy.name())
                            + " for the terms. " + tooMany.getMessage());
        }
    }

    /** As the followers dwindle, the last units at a rare level may all leave at once. */
    private List<Covariate> withoutRareLevels(Sample rows, Expr stays, List<Covariate> all) {
        List<Covariate> levels = all.stream().filter(Covariate::isIndicator).toList();
        List<Expr> values = levels.stream().map(Covariate::value).toList();
        Batch batch = rows.batch();
        Supplier<List<Summary>> following = batch.summarise(rows.weight(), values);
        Supplier<List<Summary>> staying = batch.summarise(rows.weight().when(stays), values);
        List<Covariate> kept = new ArrayList<>(all);
        for (int j = 0; j < levels.size(); j++) {
            Summary whole = following.get().get(j);
            Summary own = staying.get().get(j);
            Covariate level = levels.get(j);
            if (own.isConstant()
                    && !whole.isConstant()
                    && Math.abs(whole.mean() - own.min()) <= RARE * (whole.max() - whole.min())) {
                merged.add(level.name());
                kept.removeIf(other -> other.equals(level)
                        || (other.column().equals(level.column())
                                && followUp.rows.allCovariates().contains(other)
                                && !followUp.rows.covariates().contains(other)));
            }
        }
        return kept;
    }

    /** Returns each follower's prediction, by least squares among those who stay. */
    private double[] fitted(Handover step, Choice choice) {
        Sample rows = step.rows(history, sampling);
        Expr line = PeriodSearch.line(
                rows,
                choice.terms.design(),
                choice.outcome,
                step.arms(history).control().indicator());
        double[] fitted = new double[history.units()];
        rows.run(new ByUnit(history.unit(), List.of(line), (j, unit, value) -> fitted[unit] = value));
        return fitted;
    }

    /** Says which terms were balanced. */
    String note() {
        return !isAutomatic()
                ? "those of each period's own covariates, to degree " + settings.get(StandardOptions.DEGREE)
                : "main effects of the covariates in each period, the one before and the first, and of the previous "
                        + (followUp.ofEvents ? "treatment" : "treatment and outcome")
                        + (found.isEmpty() ? "" : "; found in some periods: " + Phrases.list(found));
    }

    /** Returns the levels that some period could not balance. */
    Set<String> merged() {
        return merged;
    }
}
