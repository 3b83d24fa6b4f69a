package org.counterweight.estimators.survival;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.Sample;

/** Notices rows that are the periods of people, each starting where the last one stopped. Every estimator here takes a row for a person. */
final class Episodes {
    /** About so many rows are looked at. */
    private static final double DRAWN = 50_000;

    /** Fewer rows that follow on may be chance. */
    private static final int ENOUGH = 5;

    /** Of each row: its cluster, entry, exit, whether it is censored, its arm and its number. */
    private final double[][] rows;

    private int followers;
    private int overlaps;
    private int change = -1;

    private Episodes(Task task, Sample some, History history, Expr cluster) {
        List<Arm> arms = task.treatment().all();
        Expr arm = Expr.combination(
                IntStream.range(0, arms.size()).asDoubleStream().toArray(),
                arms.stream().map(Arm::indicator).toList());
        rows = InMemory.of(some, task.row())
                .collect(List.of(
                        cluster, history.entry().orElseThrow(), history.time(), history.censored(), arm, task.row()));
    }

    /** A person is a cluster whose rows do not overlap in time or, whatever the clusters are, a run of rows in the table's order. */
    static void refuseChanges(Task task, History history) {
        Sample sample = task.sample();
        Optional<Episodes> people = sample.cluster()
                .map(cluster -> {
                    Expr drawn =
                            Expr.of(label -> Keys.uniform(Keys.derive(0, Double.doubleToLongBits(label[0]))), cluster);
                    return new Episodes(
                            task,
                            sample.subset(Expr.constant(DRAWN / (double) sample.size())
                                    .exceeds(drawn)),
                            history,
                            cluster);
                })
                .filter(Episodes::areClusters)
                .or(() -> Optional.of(new Episodes(
                                task, sample.subset(Expr.constant(DRAWN).exceeds(task.row())), history, Expr.one()))
                        .filter(Episodes::areRuns));
        people.filter(found -> found.change >= 0).ifPresent(found -> {
            throw new InputException("These rows are periods of people: on " + task.place(found.rows[5][found.change])
                    + ", one starts where the last stopped, and "
                    + Phrases.quote(task.treatment().column())
                    + " changes. Taking each period for a person would give a wrong answer, as the treatment and the"
                    + " covariates may respond to each other. To compare always with never treating, add --strategies always,never and name the column of people in --unit. For the effect of the first treatment, give one row for each person, with the first period's treatment"
                    + " and covariates and the last one's end.");
        });
    }

    private boolean areClusters() {
        int[] order = IntStream.range(0, rows[0].length)
                .boxed()
                .sorted(Comparator.<Integer>comparingDouble(i -> rows[0][i]).thenComparingDouble(i -> rows[1][i]))
                .mapToInt(Integer::intValue)
                .toArray();
        IntStream.range(1, order.length)
                .filter(k -> rows[0][order[k - 1]] == rows[0][order[k]])
                .forEach(k -> see(order[k - 1], order[k]));
        return followers >= ENOUGH && overlaps < followers / 5.0;
    }

    private boolean areRuns() {
        IntStream.range(1, rows[0].length).forEach(row -> see(row - 1, row));
        double start = Arrays.stream(rows[1]).min().orElse(0);
        return followers >= 2 * ENOUGH
                && followers
                        > 0.5
                                * (double) Arrays.stream(rows[1])
                                        .filter(entry -> entry > start)
                                        .count();
    }

    private void see(int earlier, int later) {
        overlaps += rows[1][later] < rows[2][earlier] ? 1 : 0;
        if (rows[1][later] == rows[2][earlier] && rows[3][earlier] == 1) {
            followers++;
            change = change < 0 && rows[4][later] != rows[4][earlier] ? later : change;
        }
    }
}
