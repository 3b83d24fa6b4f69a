package org.counterweight.core.spi;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/**
 * Predicts each row from models that were trained without it. The rows of a cluster share a fold, and the folds derive from the task's seed.
 * Folds and predictions are formulas, so the rows may be anywhere unless a learner asks for them in memory.
 */
public final class CrossFitting {
    private CrossFitting() {}

    /** Learns some formulas from the rows outside a fold. */
    private record Job(String name, BiFunction<Sample, Integer, List<Expr>> training) {}

    /** Returns each learner's out-of-fold predictions of the treatment and of the outcome in either arm, by name. */
    public static Map<String, Learner.Prediction> predict(Task task, List<Learner> learners, int folds) {
        List<Job> jobs = learners.stream()
                .flatMap(learner -> learner.variants(task).stream())
                .map(variant -> ofTreatmentAndOutcome(task, variant))
                .toList();
        Map<String, Learner.Prediction> predictions = new LinkedHashMap<>();
        outOfFold(task, jobs, folds)
                .forEach((name, parts) -> predictions.put(
                        name,
                        new Learner.Prediction(
                                parts.size() % 2 == 1 ? Optional.of(parts.get(parts.size() - 1)) : Optional.empty(),
                                parts.size() >= 2
                                        ? Optional.of(new OutcomeModel(parts.get(0), parts.get(1)))
                                        : Optional.empty())));
        return predictions;
    }

    /**
     * Returns any other response's out-of-fold mean in every row, learnt from the rows that meet a condition: compliance, say, from the treatment in each
     * arm of an instrument. The response is taken as binary if it is 0 or 1 in all those rows.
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
        Job job = new Job(
                learner.id(),
                (training, fold) -> List.of(regression.fit(
                        training.where(rows),
                        response,
                        Keys.derive(task.settings().seed(), fold))));
        return outOfFold(task, List.of(job), folds).values().iterator().next().get(0);
    }

    /** Returns each row's fold, from 0. */
    public static Expr folds(Task task, int count) {
        return Folds.of(task, count);
    }

    /** Learns the outcome under either treatment, and then the chance of treatment, as far as the learner can. */
    private static Job ofTreatmentAndOutcome(Task task, Learner learner) {
        Optional<Learner.Regression> chance = learner.regression(task, true);
        Optional<Learner.Regression> mean = learner.regression(task, false);
        Summary scale = task.outcome().summary();
        return new Job(learner.id(), (training, fold) -> {
            long seed =
                    Keys.derive(Keys.derive(task.settings().seed(), learner.id().hashCode()), fold);
            Optional<Expr> propensity = chance.map(
                    regression -> regression.fit(training, task.treatment().indicator(), seed));
            return Stream.concat(
                            mean
                                    .map(regression -> regression.fitInArms(
                                            training,
                                            task.treatment(),
                                            task.outcome().standardised(),
                                            seed))
                                    .stream()
                                    .flatMap(both -> Stream.of(both.treated(), both.control()))
                                    .map(standardised -> standardised
                                            .times(scale.deviation())
                                            .plus(scale.mean())),
                            propensity.stream())
                    .toList();
        });
    }

    private static Map<String, List<Expr>> outOfFold(Task task, List<Job> jobs, int folds) {
        Expr fold = Folds.of(task, folds);
        List<Expr> held = IntStream.range(0, folds).mapToObj(fold::is).toList();
        List<List<Expr>> learnt = task.inParallel(
                "Training learners",
                jobs.size() * folds,
                number -> jobs.get(number / folds)
                        .training
                        .apply(task.sample().where(held.get(number % folds).complement()), number % folds));
        Map<String, List<Expr>> predictions = new LinkedHashMap<>();
        for (int job = 0; job < jobs.size(); job++) {
            List<List<Expr>> own = learnt.subList(job * folds, (job + 1) * folds);
            List<Expr> joined = IntStream.range(0, own.get(0).size())
                    .mapToObj(part -> IntStream.range(0, folds)
                            .mapToObj(k -> own.get(k).get(part).when(held.get(k)))
                            .reduce(Expr.zero(), Expr::plus))
                    // Where the rows are at hand, no later pass need evaluate every fold's model again.
                    .map(formula -> task.isLocal()
                            ? task.inMemory().attach(task.inMemory().collect(formula))
                            : formula)
                    .toList();
            if (!Double.isFinite(task.sample().sum(joined.stream().reduce(Expr.zero(), Expr::plus)))) {
                throw new NoSolutionException("The learner " + jobs.get(job).name
                        + " gave predictions that are not finite. Try another learner.");
            }
            predictions.put(jobs.get(job).name, joined);
        }
        return predictions;
    }
}
