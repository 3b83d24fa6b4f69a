package org.counterweight.core.spi;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.counterweight.algebra.Keys;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;

/** Puts the clusters, or else the rows, in folds. */
final class Folds {
    /** The labels of so many rows on other machines are fetched, so that the folds are those that one machine would give. */
    private static final long MOST_FETCHED = 1_000_000;

    private Folds() {}

    /**
     * Returns each row's fold. Units are dealt in turn: shuffled, but ordered by their share treated, so that each fold has both arms. Beyond
     * what is fetched, each is drawn by itself.
     */
    static Expr of(Task task, int folds) {
        Expr unit = task.sample().cluster().orElse(task.row());
        long seed = task.settings().seed();
        if (!task.isLocal() && task.sample().size() > MOST_FETCHED) {
            return Expr.of(
                    label -> Math.floor(
                            folds * Keys.uniform(Keys.derive(~seed, Double.doubleToLongBits(label[0] + 0.0)))),
                    unit);
        }
        InMemory rows = task.isLocal() ? task.inMemory() : InMemory.of(task.sample(), task.row());
        double[][] columns = rows.collect(
                List.of(unit, task.arms(Input.TREATMENT).map(Arms::indicator).orElse(Expr.zero())));
        Map<Double, List<Integer>> units = new LinkedHashMap<>();
        for (int i = 0; i < columns[0].length; i++) {
            units.computeIfAbsent(columns[0][i], label -> new ArrayList<>()).add(i);
        }
        if (units.size() < folds
                || task.arms(Input.TREATMENT).map(Arms::smallest).orElse(Long.MAX_VALUE) < folds) {
            throw new InputException("There are too few clusters, or rows in an arm, for " + folds
                    + " folds. Use fewer --folds, where the call takes that, or more data.");
        }
        record Unit(List<Integer> rows, double treated, long key) {}
        List<Unit> dealt = units.values().stream()
                .map(members -> new Unit(
                        members,
                        members.stream()
                                .mapToDouble(i -> columns[1][i])
                                .average()
                                .orElseThrow(),
                        Keys.derive(seed, members.get(0))))
                .sorted(Comparator.comparingDouble(Unit::treated).thenComparingLong(Unit::key))
                .toList();
        double[] foldOfRow = new double[columns[0].length];
        for (int position = 0; position < dealt.size(); position++) {
            for (int i : dealt.get(position).rows) {
                foldOfRow[i] = position % folds;
            }
        }
        return rows.attach(foldOfRow);
    }
}
