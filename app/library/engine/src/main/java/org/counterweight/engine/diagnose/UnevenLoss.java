package org.counterweight.engine.diagnose;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.engine.sample.Census;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.parts.Parts;

/** Compares the arms' shares of rows that were left out for missing values. */
public final class UnevenLoss {
    /** The shares must differ by this much, ... */
    private static final double GAP = 0.05;

    /** ... and by this many standard errors. */
    private static final double CLEAR = 3;

    private UnevenLoss() {}

    private record Loss(String level, long lost, long rows) {
        double share() {
            return (double) lost / (double) rows;
        }
    }

    /** The census is of the rows that were kept. */
    public static Optional<Warning> check(Parts candidates, Census census, String column) {
        Map<Double, Long> kept =
                census.levels(column).stream().collect(Collectors.toMap(Levels.Level::value, Levels.Level::count));
        List<Loss> losses = Levels.of(candidates, column, Levels.MOST).stream()
                .filter(level -> kept.containsKey(level.value()))
                .map(level ->
                        new Loss(level.label(), level.count() - kept.getOrDefault(level.value(), 0L), level.count()))
                .toList();
        Loss least = Collections.min(losses, Comparator.comparingDouble(Loss::share));
        Loss most = Collections.max(losses, Comparator.comparingDouble(Loss::share));
        double pooled = (double) (least.lost + most.lost) / (double) (least.rows + most.rows);
        double gap = most.share() - least.share();
        if (gap < GAP
                || gap
                        < CLEAR
                                * Math.sqrt(pooled
                                        * (1 - pooled)
                                        * (1.0 / (double) least.rows + 1.0 / (double) most.rows))) {
            return Optional.empty();
        }
        return Optional.of(
                new Warning(
                        "uneven-loss",
                        "Missing values cost the arms unequally: "
                                + Phrases.list(losses.stream()
                                        .map(loss -> Phrases.count(loss.lost) + " of " + Phrases.count(loss.rows, "row")
                                                + " with " + column + " = " + loss.level)
                                        .toList())
                                + ". If the loss is related to the outcome, the rows that are left are not comparable and the estimate is biased."));
    }
}
