package org.counterweight.estimators.strategies;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.counterweight.testsupport.Data;

/** Patients with an age and a marker m, which drives the treatment t and responds to it. Each has a score y, or an event e that ends its rows. */
record Patients(int visits, boolean thresholds, boolean events) {
    static final Patients SCORED = new Patients(4, false, false);
    static final Patients DYING = new Patients(4, false, true);
    static final String ROLES = "--unit id --time visit --covariates age,m ";
    private static final List<String> COLUMNS = List.of("id", "visit", "age", "m", "t", "y", "site", "s", "sex");

    String flags() {
        return ROLES + (events ? "--outcome none --event y " : "");
    }

    Data draw(int patients, long seed) {
        Data draws = new Data(0, seed);
        List<double[]> rows = new ArrayList<>();
        IntStream.range(0, patients).forEach(id -> rows.addAll(follow(id, draws, null)));
        Data data = new Data(rows.size(), seed);
        COLUMNS.forEach(name -> data.put(name, i -> rows.get(i)[COLUMNS.indexOf(name)]));
        return data;
    }

    /** Returns the last result's mean if all are treated by a rule of the marker and the previous treatment. */
    double truth(DoubleBinaryOperator rule) {
        Data draws = new Data(0, 0);
        return IntStream.range(0, 400_000)
                .mapToObj(id -> follow(id, draws, rule))
                .mapToDouble(rows -> rows.get(rows.size() - 1)[5])
                .average()
                .orElseThrow();
    }

    private List<double[]> follow(int id, Data draws, DoubleBinaryOperator rule) {
        List<double[]> rows = new ArrayList<>();
        double age = draws.random.nextGaussian();
        double frailty = draws.random.nextGaussian();
        double m = 0;
        double t = 0;
        boolean seen = true;
        for (int visit = 1; visit <= visits && seen; visit++) {
            m = 0.6 * m + 0.5 * t - 0.2 * age - 0.4 * frailty + 0.8 * draws.random.nextGaussian();
            double need = thresholds ? (m < -0.4 ? 1.2 : 0) + (Math.abs(age) > 1 ? 0.9 : 0) - 0.7 : 0.3 * age - 0.6 * m;
            double health =
                    thresholds ? 0.3 * m - (m < -0.4 ? 1.2 : 0) - (Math.abs(age) > 1 ? 1.2 : 0) + 0.8 : m - 0.3 * age;
            double chosen = draws.coin((visit == 1 ? 0 : 4 * t - 2) + need);
            t = rule == null ? chosen : rule.applyAsDouble(m, t);
            double y = events
                    ? draws.coin(-2.6 - 0.7 * health - 0.4 * t + 0.4 * frailty)
                    : health + 0.5 * t - 0.4 * frailty + 0.7 * draws.random.nextGaussian();
            rows.add(new double[] {id, visit, age, m, t, y, id % 30, 1 + id % 3, id % 2});
            seen = (draws.coin(3 + 0.6 * m) == 1 || rule != null) && !(events && y == 1);
        }
        return rows;
    }
}
