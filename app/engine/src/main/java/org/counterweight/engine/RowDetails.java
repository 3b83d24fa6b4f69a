package org.counterweight.engine;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Variable;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;

/** Each row's weights, influence and fitted values, lined up with the table that was given. */
final class RowDetails {
    private RowDetails() {}

    static Table of(Plan plan, Task task, Fit fit, Prepared prepared) {
        Map<String, Expr> formulas = new LinkedHashMap<>();
        fit.weighting().ifPresent(weighting -> {
            Expr weight = fit.solution().bind(weighting.weight());
            String sampling = plan.call().weights;
            List<Arm> arms = weighting.arms().all();
            formulas.put(
                    "arm",
                    Expr.combination(
                            IntStream.range(0, arms.size()).asDoubleStream().toArray(),
                            arms.stream().map(Arm::indicator).toList()));
            formulas.put("weight", weight);
            formulas.put("final_weight", sampling == null ? weight : weight.times(Variable.named(sampling)));
        });
        if (plan.model().ownVariance().isEmpty()) {
            formulas.put(
                    "influence",
                    fit.solution()
                            .influence(List.of(fit.target()))
                            .get(0)
                            .times(task.sample().weight()));
        }
        fit.fitted().forEach((name, value) -> formulas.put(name, fit.solution().bind(value)));

        int[] rows = Arrays.stream(task.inMemory().collect(task.row()))
                .mapToInt(row -> prepared.sourceRow().applyAsInt((int) row))
                .toArray();
        double[] used = new double[prepared.sourceRows()];
        Arrays.stream(rows).forEach(row -> used[row] = 1);
        Table table = Table.empty().with("used", Column.adopt(used));
        for (Map.Entry<String, Expr> formula : formulas.entrySet()) {
            double[] values = task.inMemory().collect(formula.getValue());
            double[] lined = new double[used.length];
            Arrays.fill(lined, Double.NaN);
            for (int i = 0; i < rows.length; i++) {
                lined[rows[i]] = values[i];
            }
            table = table.with(
                    formula.getKey(),
                    formula.getKey().equals("arm")
                            ? Column.adopt(
                                    fit.weighting().orElseThrow().arms().all().stream()
                                            .map(Arm::level)
                                            .toList(),
                                    lined)
                            : Column.adopt(lined));
        }
        return table;
    }
}
