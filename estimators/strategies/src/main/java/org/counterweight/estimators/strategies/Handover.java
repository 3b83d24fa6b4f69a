package org.counterweight.estimators.strategies;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.rows.Sample;

/** One step of a strategy: of the units that still follow it, some stay and take over the weight of the rest. */
final class Handover {
    /** Fewer units than this cannot stand for others. */
    private static final int FEWEST = 10;

    private final int period;
    private final BitSet following;
    private final BitSet staying;

    Handover(int period, BitSet following, BitSet staying) {
        this.period = period;
        this.following = following;
        this.staying = staying;
    }

    /** Refuses at the first period in which any strategy has too few followers. */
    static void requireFollowers(List<Strategy> strategies) {
        record Thin(Strategy strategy, Handover step) {}
        strategies.stream()
                .flatMap(strategy ->
                        strategy.onward().stream().filter(Handover::isThin).map(step -> new Thin(strategy, step)))
                .min(Comparator.comparingInt(thin -> thin.step.period))
                .ifPresent(thin -> {
                    FollowUp followUp = thin.strategy.followUp();
                    // With events, those who are lost after a period were still seen to its end.
                    int period = thin.step.period
                            + (followUp.ofEvents && !thin.strategy.stops().contains(thin.step) ? 1 : 0);
                    throw followUp.beyondReach(
                            period,
                            "At " + followUp.when(period) + ", only "
                                    + Phrases.count(thin.step.staying.cardinality(), "unit") + " of "
                                    + Phrases.count(thin.step.following.cardinality()) + " still follow "
                                    + Phrases.quote(thin.strategy.name())
                                    + " and are not lost, too few to stand for the rest.");
                });
    }

    int period() {
        return period;
    }

    BitSet following() {
        return following;
    }

    BitSet staying() {
        return staying;
    }

    /** Returns whether nobody leaves, so that nothing changes. */
    boolean isIdle() {
        return following.equals(staying);
    }

    boolean isThin() {
        return !isIdle() && staying.cardinality() < FEWEST;
    }

    static Expr indicator(History history, BitSet units) {
        return Expr.of(unit -> units.get((int) unit[0]) ? 1 : 0, history.unit());
    }

    /** Returns the followers' rows of its period, with the units' weights scaled to mean 1. */
    Sample rows(History history, double[] weights) {
        double mean =
                following.stream().mapToDouble(unit -> weights[unit]).average().orElseThrow();
        return history.rowsAt(period)
                .subset(indicator(history, following))
                .withWeight(history.of(weights).times(1 / mean));
    }

    /** Returns those who stay, and then those who leave. */
    Arms arms(History history) {
        Expr stays = indicator(history, staying);
        return new Arms(
                "",
                List.of(
                        new Arm("stay", "those who stay", stays, staying.cardinality()),
                        new Arm(
                                "leave",
                                "those who leave",
                                stays.complement(),
                                following.cardinality() - staying.cardinality())));
    }
}
