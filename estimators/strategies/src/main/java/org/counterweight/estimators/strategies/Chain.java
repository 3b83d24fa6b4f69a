package org.counterweight.estimators.strategies;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.StandardOptions;

/**
 * Solves one strategy's handovers. Going forward, each unit that stays has its weight w multiplied by {@code 1 + o}, where the odds o make those who stay
 * match those who leave. Going backward from a result Q, each handover regresses Q on its terms among those who stay, with weights {@code w o}. With m that
 * regression, Q becomes {@code Q + o (Q - m)} for a unit that stays and m for one that leaves.
 *
 * <p>The estimate is the mean of the first period's Q, and a unit's influence is its own Q less that. Under exact balance this is the weighted mean of the result,
 * and otherwise the regressions carry what the weights leave.
 */
final class Chain {
    /** Where those who leave cannot be matched and hold no more of the weight than this, or are no more units, a regression alone stands for them. */
    private static final double SLIGHT = 0.05;

    /** Beyond so many units, what small samples need is too slight to be worth its memory and a second pass back through the periods. */
    static final int LARGE = 200_000;

    private static final int HANDFUL = 5;
    private static final double DEPENDENT = 1e-9;
    private static final double MOST_LEVERAGE = 0.9;

    final Strategy strategy;
    private final FollowUp followUp;
    private final History history;
    private final PeriodTerms terms;
    private final Map<Handover, PeriodTerms.Choice> choices;
    private final Calibrator calibrator;

    Chain(Strategy strategy, PeriodTerms terms, Calibrator calibrator) {
        this.strategy = strategy;
        this.terms = terms;
        this.calibrator = calibrator;
        followUp = strategy.followUp();
        history = followUp.history;
        choices = terms.choose(strategy);
    }

    PeriodTerms terms() {
        return terms;
    }

    /** Returns the number of coefficients in its regressions. */
    long rank() {
        return choices.values().stream()
                .mapToLong(choice -> choice.terms().size())
                .sum();
    }

    /** A handover that has been solved: the odds as a formula, and whether they balance every term. */
    record Link(Handover step, Expr odds, boolean exact) {}

    /** Sees each period's last handover, with the units' weights before it and after it. */
    interface Watcher {
        void see(Link link, double[] before, double[] after);
    }

    /** The solution under one set of sampling weights. */
    final class Solved {
        private final List<Link> onward = new ArrayList<>();
        private final Map<Integer, Link> stops = new TreeMap<>();
        /** Each unit's weight at the horizon or at its event. It is zero once it has left. */
        private final double[] weights;
        /** For each onward handover, its followers' weights before it. */
        private final List<double[]> before = new ArrayList<>();

        /** By period, each unit's root mean square weight until then. With many units, only the horizon's is kept. */
        private final Map<Integer, double[]> reach = new HashMap<>();

        private final double[] squares;
        private final double[] sampling;

        /** An earlier period whose outcome has no solution is left off the curve, if that is allowed. */
        Solved(double[] sampling, Collection<Integer> periods, boolean mayLack, Watcher watcher) {
            this.sampling = sampling;
            squares = new double[sampling.length];
            double[] current = new double[sampling.length];
            followUp.seen(0).stream().forEach(unit -> current[unit] = sampling[unit]);
            for (Handover step : strategy.onward()) {
                Handover stop = strategy.stops().get(step.period());
                if (!strategy.onward().contains(stop) && periods.contains(step.period()) && !stop.isThin()) {
                    branch(stop, current, mayLack, watcher);
                }
                Link link = link(step, current);
                onward.add(link);
                before.add(step.following().stream()
                        .mapToDouble(unit -> current[unit])
                        .toArray());
                double[] earlier = current.clone();
                advance(link, current);
                if (step.equals(stop)) {
                    stop(link, earlier, current, watcher);
                }
            }
            stops.keySet().retainAll(periods);
            weights = current;
        }

        private void branch(Handover stop, double[] current, boolean mayLack, Watcher watcher) {
            try {
                Link link = link(stop, current);
                double[] after = current.clone();
                advance(link, after);
                stop(link, current, after, watcher);
            } catch (NoSolutionException none) {
                if (!mayLack) {
                    throw none;
                }
            }
        }

        private void stop(Link link, double[] earlier, double[] after, Watcher watcher) {
            int period = link.step.period();
            stops.put(period, link);
            watcher.see(link, earlier, after);
            link.step.staying().stream().forEach(unit -> squares[unit] += after[unit] * after[unit]);
            if (sampling.length <= LARGE || period + 1 == followUp.periods()) {
                double[] own = new double[squares.length];
                Arrays.setAll(
                        own, unit -> squares[unit] > 0 ? Math.sqrt(squares[unit] / stops.size()) / sampling[unit] : 0);
                reach.put(period, own);
            }
        }

        /** Returns how strongly each unit moves a period's result. Chance enters in every period until then, each time with the unit's weight so far. */
        Optional<double[]> reach(int period) {
            return Optional.ofNullable(reach.get(period));
        }

        Set<Integer> periods() {
            return stops.keySet();
        }

        /** Returns the periods in which some term is left to a regression. */
        IntStream inexact() {
            return onward.stream()
                    .filter(link -> !link.exact)
                    .mapToInt(link -> link.step.period())
                    .distinct();
        }

        double[] weights() {
            return weights;
        }

        /** Returns the first period's Q for each period's result. With leverage, each residual is as the other units would have predicted it. */
        Map<Integer, double[]> results(Collection<Integer> periods, boolean withLeverage) {
            Map<Integer, double[]> results = new TreeMap<>();

            for (int position = onward.size() - 1; position >= 0; position--) {
                Link link = onward.get(position);
                int period = link.step.period();
                Link stop = periods.contains(period) ? stops.get(period) : null;
                if (link.equals(stop)) {
                    results.put(period, followUp.ofEvents ? new double[sampling.length] : outcomes(period));
                }
                if (followUp.ofEvents && link.step.equals(strategy.stops().get(period))) {
                    results.values()
                            .forEach(result -> followUp.ended(period).stream()
                                    .forEach(unit -> result[unit] =
                                            followUp.events(period).get(unit) ? 1 : 0));
                }
                double[] weighs = new double[sampling.length];
                PrimitiveIterator.OfDouble kept =
                        Arrays.stream(before.get(position)).iterator();
                link.step.following().stream().forEach(unit -> weighs[unit] = kept.nextDouble());
                retreat(link, weighs, List.copyOf(results.values()), withLeverage);
                if (stop != null && !onward.contains(stop)) {
                    results.put(period, outcomes(period));
                    retreat(stop, weighs, List.of(Objects.requireNonNull(results.get(period))), withLeverage);
                }
            }
            return results;
        }
    }

    private double[] outcomes(int period) {
        return history.values(followUp.rows.outcome().centred(), period);
    }

    private Link link(Handover step, double[] weights) {
        double all =
                step.following().stream().mapToDouble(unit -> weights[unit]).sum();
        double staying =
                step.staying().stream().mapToDouble(unit -> weights[unit]).sum();
        if (step.isIdle() || all - staying <= 1e-13 * all) {
            return new Link(step, Expr.zero(), true);
        }
        PeriodTerms.Choice choice = Objects.requireNonNull(choices.get(step));
        Arms arms = step.arms(history);
        try {
            if (!(staying > 0)) {
                throw new NoSolutionException("Those who stay have no weight.");
            }
            Task task = followUp.rows.derived(
                    step.rows(history, weights),
                    choice.covariates(),
                    choice.outcome().when(arms.control().indicator()));
            Calibration found = calibrator.calibrate(task, arms, Optional.of(arms.treated()), choice.terms(), "");
            return new Link(
                    step,
                    found.solution().bind(found.weighting().in(arms.control())),
                    found.indexed().isEmpty() && found.imbalance().isEmpty());
        } catch (NoSolutionException none) {
            if (terms.isAutomatic()
                    && staying > 0
                    && (all - staying <= SLIGHT * all || arms.treated().rows() <= HANDFUL)) {
                return new Link(step, Expr.constant(all / staying - 1), false);
            }
            NoSolutionException refusal = followUp.beyondReach(
                    step.period(),
                    "At " + followUp.when(step.period()) + ", the "
                            + Phrases.count(arms.control().rows(), "unit") + " that still follow "
                            + Phrases.quote(strategy.name()) + " cannot be weighted to match the "
                            + Phrases.count(arms.treated().rows()) + " that leave it or are lost"
                            + (none.terms().isEmpty() ? "" : "; the widest gaps are in " + Phrases.list(none.terms()))
                            + ".");
            throw terms.isAutomatic()
                    ? refusal
                    : refusal.with(Remedy.of(
                            StandardOptions.DEGREE.name(), "auto", "lets a regression carry what cannot be balanced"));
        }
    }

    private void advance(Link link, double[] weights) {
        if (!link.step.isIdle()) {
            link.step
                    .rows(history, weights)
                    .run(new ByUnit(
                            history.unit(),
                            List.of(link.odds),
                            (j, unit, odds) ->
                                    weights[unit] = link.step.staying().get(unit) ? weights[unit] * (1 + odds) : 0));
        }
    }

    private void retreat(Link link, double[] weights, List<double[]> results, boolean withLeverage) {
        if (link.step.isIdle() || results.isEmpty()) {
            return;
        }
        BitSet staying = link.step.staying();
        Sample rows = link.step.rows(history, weights);
        Expr stays = Handover.indicator(history, staying);
        Expr odds = link.odds.when(stays);
        Design design = Objects.requireNonNull(choices.get(link.step)).terms().design();
        Batch batch = rows.batch();
        Batch.Total gram = batch.crossProduct(design, odds, design);
        Batch.Total sums = batch.crossProduct(
                Design.of(
                        Collections.nCopies(results.size(), ""),
                        results.stream()
                                .map(result -> history.of(result).when(stays))
                                .toList()),
                odds,
                design);
        OrderedCholesky factor = OrderedCholesky.of(gram.sums(), DEPENDENT);
        Expr pull = withLeverage
                ? odds.dividedBy(design.quadraticForm(factor)
                        .times(odds)
                        .times(rows.weight())
                        .clamped(0, MOST_LEVERAGE)
                        .complement())
                : odds;
        List<Expr> earlier = IntStream.range(0, results.size())
                .mapToObj(j -> {
                    Expr fitted = design.combination(factor.solve(sums.sums().row(j)));
                    return fitted.plus(history.of(results.get(j))
                            .minus(fitted)
                            .times(pull.plus(1))
                            .when(stays));
                })
                .toList();
        rows.run(new ByUnit(history.unit(), earlier, (j, unit, value) -> results.get(j)[unit] = value));
    }
}
