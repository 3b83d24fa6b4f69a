package org.counterweight.core.spi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.Keys;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;

/** Predicts each row from models that were trained without it. The rows of a cluster share a fold. */
public final class CrossFitting {
    private CrossFitting() {}

    /** Returns each model's out-of-fold predictions, by name. The folds derive from the task's seed. */
    public static Map<String, Learner.Prediction> predict(Task task, List<Learner> learners, int folds) {
        InMemory rows = task.inMemory();
        double[] foldOfRow = folds(task, folds);
        Expr fold = rows.attach(foldOfRow);
        List<Learner.Model> models = learners.stream()
                .flatMap(learner -> learner.models(task).stream())
                .toList();
        double[][][] merged = new double[models.size()][3][rows.size()];
        List<Learner.Prediction> kinds = task.inParallel("Training learners", models.size() * folds, job -> {
            Learner.Model model = models.get(job / folds);
            long seed =
                    Keys.derive(Keys.derive(task.settings().seed(), model.name().hashCode()), job % folds);
            Learner.Prediction prediction = model.trainer()
                    .train(task.sample().where(fold.is(job % folds).complement()), seed);
            OutcomeModel outcome = prediction.outcome().orElse(new OutcomeModel(Expr.zero(), Expr.zero()));
            double[][] values = rows.collect(
                    List.of(prediction.propensity().orElse(Expr.zero()), outcome.treated(), outcome.control()));
            for (int part = 0; part < values.length; part++) {
                for (int i = 0; i < foldOfRow.length; i++) {
                    if (foldOfRow[i] == job % folds) {
                        merged[job / folds][part][i] = values[part][i];
                    }
                }
            }
            // Only which parts it predicts is kept, so that the fold's model can be collected.
            return new Learner.Prediction(
                    prediction.propensity().map(any -> Expr.zero()),
                    prediction.outcome().map(any -> any.map(each -> Expr.zero())));
        });
        Map<String, Learner.Prediction> predictions = new LinkedHashMap<>();
        for (int m = 0; m < models.size(); m++) {
            double[][] parts = merged[m];
            if (!Arrays.stream(parts).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
                throw new NoSolutionException("The learner " + models.get(m).name()
                        + " gave predictions that are not finite. Try another learner.");
            }
            Learner.Prediction kind = kinds.get(m * folds);
            predictions.put(
                    models.get(m).name(),
                    new Learner.Prediction(
                            kind.propensity().map(any -> rows.attach(parts[0])),
                            kind.outcome().map(any -> new OutcomeModel(rows.attach(parts[1]), rows.attach(parts[2])))));
        }
        return predictions;
    }

    /**
     * Returns a response's out-of-fold mean in every row, learnt from the rows that meet a condition: compliance, say, from
     * the treatment in each arm of an instrument. The response is taken as binary if it is 0 or 1 in all those rows.
     *
     * @throws InputException if the learner cannot regress such a response
     */
    public static Expr regress(Task task, Learner learner, Expr response, Expr rows, int folds) {
        boolean binary = task.sample()
                        .where(rows)
                        .sum(response.is(0).plus(response.is(1)).complement())
                == 0;
        Learner.Regression regression = learner.regression(task, binary)
                .or(() -> learner.regression(task, false))
                .orElseThrow(() -> new InputException(
                        "The learner " + learner.id() + " cannot predict this response. Choose another."));
        InMemory memory = task.inMemory();
        double[] foldOfRow = folds(task, folds);
        Expr fold = memory.attach(foldOfRow);
        List<double[]> predictions = task.inParallel(
                "Training learners",
                folds,
                held -> memory.collect(regression.fit(
                        task.sample().where(rows).where(fold.is(held).complement()),
                        response,
                        Keys.derive(task.settings().seed(), held))));
        return memory.attach(IntStream.range(0, foldOfRow.length)
                .mapToDouble(i -> predictions.get((int) foldOfRow[i])[i])
                .toArray());
    }

    /** Deals clusters, or rows, to the folds in turn: shuffled, but ordered by their share treated, so each fold has both arms. */
    private static double[] folds(Task task, int folds) {
        double[][] columns = task.inMemory()
                .collect(List.of(
                        task.sample().cluster().orElse(task.row()),
                        task.arms(Input.TREATMENT).map(Arms::indicator).orElse(Expr.zero())));
        Map<Double, List<Integer>> units = new LinkedHashMap<>();
        for (int i = 0; i < columns[0].length; i++) {
            units.computeIfAbsent(columns[0][i], label -> new ArrayList<>()).add(i);
        }
        if (units.size() < folds
                || task.arms(Input.TREATMENT).map(Arms::smallest).orElse(Long.MAX_VALUE) < folds) {
            throw new InputException(
                    "There are too few clusters, or rows in an arm, for " + folds + " folds. Use fewer --folds.");
        }
        record Unit(List<Integer> rows, double treated, long key) {}
        List<Unit> dealt = units.values().stream()
                .map(members -> new Unit(
                        members,
                        members.stream()
                                .mapToDouble(i -> columns[1][i])
                                .average()
                                .orElseThrow(),
                        Keys.derive(task.settings().seed(), members.get(0))))
                .sorted(Comparator.comparingDouble(Unit::treated).thenComparingLong(Unit::key))
                .toList();
        double[] foldOfRow = new double[columns[0].length];
        for (int position = 0; position < dealt.size(); position++) {
            for (int i : dealt.get(position).rows) {
                foldOfRow[i] = position % folds;
            }
        }
        return foldOfRow;
    }
}
