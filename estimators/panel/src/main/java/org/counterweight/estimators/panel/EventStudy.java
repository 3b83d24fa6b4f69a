package org.counterweight.estimators.panel;

import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.Scale;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.SetEstimate.Plot;
import org.counterweight.estimators.panel.Timeline.Start;

/** The averages of the cohorts' effects: over all treated periods, at each time since the start, and in each cohort. */
final class EventStudy {
    static final String ID = "event-study";
    /** The treated comparisons' mean number of periods since their base, by which a departure from parallel trends adds up. */
    static final String REACH = "mean-periods-since-base";

    private static final double SIGNIFICANT = 0.01;

    private final Timeline timeline;
    private final Average overall = new Average();
    private final NavigableMap<Double, Average> events = new TreeMap<>();
    private final Map<Start, Average> byCohort = new LinkedHashMap<>();
    /** The times since the start at which the treatment may have had an effect. */
    private final Set<Double> affected = new HashSet<>();

    private double reach;
    private double weight;

    EventStudy(Timeline timeline) {
        this.timeline = timeline;
    }

    /** Declares a comparison. All are declared before anything else is asked. */
    void declare(Start start, int period) {
        events.computeIfAbsent(timeline.since(start, period), time -> new Average());
        if (period > start.base()) {
            affected.add(timeline.since(start, period));
        }
        if (period >= start.first()) {
            byCohort.computeIfAbsent(start, own -> new Average());
        }
    }

    /** Returns the averages that a comparison enters. */
    List<Average> of(Start start, int period) {
        Average event = Objects.requireNonNull(events.get(timeline.since(start, period)));
        return period < start.first()
                ? List.of(event)
                : List.of(overall, event, Objects.requireNonNull(byCohort.get(start)));
    }

    /** Notes a comparison's weight in the table itself. */
    void weigh(Start start, int period, double size) {
        if (period >= start.first()) {
            reach += size * (period - start.base());
            weight += size;
        }
    }

    /** Returns them all, the headline first. */
    List<Average> averages() {
        return Stream.of(List.of(overall), events.values(), byCohort.values())
                .flatMap(Collection::stream)
                .toList();
    }

    List<Parameter> parameters() {
        return averages().stream()
                .flatMap(average -> Stream.of(average.treated, average.compared))
                .toList();
    }

    Fit fit(Solution solution, Settings settings) {
        Label event = new Label(ID, timeline.isCounted() ? "Periods since the start" : "Time since the start");
        Label cohort = new Label("cohorts", "Effect in the cohort that starts at");
        TargetSet study = TargetSet.table(events.entrySet().stream()
                        .map(at -> target(event, Timeline.spelled(at.getKey()), at.getValue())
                                .of("time", Timeline.spelled(at.getKey())))
                        .toList())
                .drawn(new Plot(
                        new Label(ID, "Effect"),
                        event.text().toLowerCase(Locale.ROOT),
                        "",
                        Plot.Shape.LINE,
                        List.copyOf(events.keySet()),
                        List.of()))
                .testing(
                        "the trends were parallel before the start",
                        earlier().values().stream().map(Average::formula).toList())
                .warning(pValue ->
                        Optional.of(pValue).filter(p -> p < SIGNIFICANT).map(EventStudy::trendsDiffer))
                .withBand();
        Fit fit = Fit.of(solution, overall.formula())
                .withSidesBySlope()
                .withTargets(
                        study,
                        TargetSet.table(byCohort.entrySet().stream()
                                .map(own -> target(
                                        cohort, timeline.label(own.getKey().time()), own.getValue()))
                                .toList()));
        return settings.find(TrendSensitivity.ASKED).orElse(false)
                ? fit.withStatistic(REACH, reach / weight)
                        .withStatistic(TrendSensitivity.EARLIER, earlier().size())
                : fit;
    }

    /** Returns the points before any that the treatment may have affected. */
    private Map<Double, Average> earlier() {
        return events.headMap(Collections.min(affected));
    }

    private static Target target(Label set, String name, Average average) {
        return new Target(set, Label.of(name), Scale.DIFFERENCE, average.formula());
    }

    private static Warning trendsDiffer(double pValue) {
        return new Warning(
                "trends-differ",
                "The cohorts and their comparison units were already drifting apart before the treatment (p = "
                        + Phrases.number(pValue)
                        + "), so their trends may not be parallel after it. Add covariates that predict the trend.");
    }
}
