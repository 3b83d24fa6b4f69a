package org.counterweight.estimators.strategies;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;

/**
 * A rule for when to treat, and the handovers by which the units that follow it come to stand for all.
 *
 * @param rule its condition, unless it is always or never
 * @param onward those that lead to the horizon, in order
 * @param stops by period, the last one of the estimate that ends there. With an outcome, all but the horizon's branch off the onward ones
 */
record Strategy(String name, Optional<Covariate> rule, FollowUp followUp, List<Handover> onward, List<Handover> stops) {
    static final String ALWAYS = "always";
    static final String NEVER = "never";

    static List<Strategy> all(FollowUp followUp) {
        Task rows = followUp.rows;
        Iterator<Covariate> conditions =
                rows.columns(SequentialCalibration.STRATEGIES).iterator();
        List<Strategy> all = new ArrayList<>();
        for (String name : rows.settings().get(SequentialCalibration.STRATEGIES)) {
            Optional<Covariate> rule =
                    name.equals(ALWAYS) || name.equals(NEVER) ? Optional.empty() : Optional.of(conditions.next());
            Expr treat = rule.map(Covariate::value).orElse(name.equals(ALWAYS) ? Expr.one() : Expr.zero());
            if (rows.sample().sum(treat.is(0).plus(treat.is(1)).complement()) > 0) {
                throw new InputException("The strategy " + Phrases.quote(name)
                        + " is not a condition. Write always, never, or when to treat, as in 'marker<0'.");
            }
            all.add(of(
                    name,
                    rule,
                    followUp,
                    rows.treatment().indicator().minus(treat).is(0)));
        }
        return all;
    }

    private static Strategy of(String name, Optional<Covariate> rule, FollowUp followUp, Expr obeys) {
        List<Handover> onward = new ArrayList<>();
        List<Handover> stops = new ArrayList<>();
        BitSet following = followUp.seen(0);
        for (int period = 0; period < followUp.periods(); period++) {
            BitSet obeying =
                    both(following, FollowUp.where(followUp.history.values(obeys, period), value -> value == 1));
            Handover stop = new Handover(period, following, both(obeying, followUp.known(period)));
            stops.add(stop);
            boolean last = period + 1 == followUp.periods();
            if (last || followUp.ofEvents) {
                onward.add(stop);
            }
            if (!last) {
                BitSet from = (BitSet) (followUp.ofEvents ? stop.staying() : following).clone();
                from.andNot(followUp.ended(period));
                following = both(both(from, obeying), followUp.seen(period + 1));
                // With an outcome and nobody lost, the two are one.
                onward.add(
                        !followUp.ofEvents && following.equals(stop.staying())
                                ? stop
                                : new Handover(period, from, following));
            }
        }
        return new Strategy(name, rule, followUp, onward, stops);
    }

    private static BitSet both(BitSet first, BitSet second) {
        BitSet both = (BitSet) first.clone();
        both.and(second);
        return both;
    }
}
