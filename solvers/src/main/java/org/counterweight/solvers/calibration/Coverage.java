package org.counterweight.solvers.calibration;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Differences;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.result.Balance;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/** Whether the arms cover their target well enough for approximate balance to mean anything. */
final class Coverage {

    /** A standardised difference above this is too wide to be left to a regression. */
    private static final double FAR = 0.5;

    /** Chance may add this many of the standard errors that are due to clusters, in the worst of several covariates. */
    private static final double CHANCE = 4;

    private Coverage() {}

    /** Returns an arm that lacks a level which the target has. Nothing gives that level's rows counterparts. */
    static Optional<Arm> lackingLevel(Task task, Arms arms, Optional<Arm> focal) {
        List<Expr> levels = task.allCovariates().stream()
                .filter(covariate ->
                        covariate.isIndicator() && !covariate.summary().isConstant() && !covariate.isGap())
                .map(Covariate::value)
                .toList();
        Batch batch = task.sample().batch();
        Expr weight = task.sample().weight();
        Supplier<List<Summary>> target =
                batch.summarise(weight.when(focal.map(Arm::indicator).orElse(Expr.one())), levels);
        List<Supplier<List<Summary>>> within = arms.all().stream()
                .map(arm -> batch.summarise(weight.when(arm.indicator()), levels))
                .toList();
        List<Summary> wanted = target.get();
        return IntStream.range(0, within.size())
                .filter(arm -> {
                    List<Summary> own = within.get(arm).get();
                    return IntStream.range(0, levels.size())
                            .anyMatch(j -> wanted.get(j).min() < own.get(j).min()
                                    || wanted.get(j).max() > own.get(j).max());
                })
                .mapToObj(arms.all()::get)
                .findFirst();
    }

    /** Returns whether some weights leave no standardised difference above the usual bound, in a design that starts with the constant. */
    static boolean isClose(Task task, Calibration calibration, Design design) {
        return differences(task, calibration, design)
                .allMatch(difference -> Double.isFinite(difference.after()) && !difference.remains());
    }

    /** Returns whether some weights leave the arms far apart in any covariate, beyond what chance does to the means of their clusters. */
    static boolean isFar(Task task, Calibration calibration) {
        Design design = task.sieve().terms(1, false).design();
        List<Balance.Difference> differences =
                differences(task, calibration, design).toList();
        return IntStream.range(0, differences.size())
                .filter(j -> Math.abs(differences.get(j).after()) > FAR)
                .anyMatch(j -> Math.abs(differences.get(j).after())
                        > FAR
                                + chance(
                                        task.sample(),
                                        calibration.weighting().arms(),
                                        design.terms().get(j + 1)));
    }

    /** Returns how far the clusters alone may take a standardised difference. */
    private static double chance(Sample sample, Arms arms, Expr term) {
        if (sample.cluster().isEmpty()) {
            return 0;
        }
        Summary whole = sample.summarise(List.of(term)).get(0);
        List<Expr> influence = List.of(arms.all().stream()
                .map(arm -> term.standardised(
                                sample.where(arm.indicator())
                                        .summarise(List.of(term))
                                        .get(0)
                                        .mean(),
                                whole.deviation() * sample.sum(arm.indicator()))
                        .times(arm.equals(arms.control()) ? -1 : 1)
                        .when(arm.indicator()))
                .reduce(Expr.zero(), Expr::plus));
        return CHANCE
                * Math.sqrt(Math.max(
                        0,
                        sample.covariance(influence)[0][0]
                                - sample.withoutClusters().covariance(influence)[0][0]));
    }

    private static Stream<Balance.Difference> differences(Task task, Calibration calibration, Design design) {
        Weighting weighting = calibration.weighting();
        return Differences.of(
                task.sample().batch(), weighting, calibration.solution().bind(weighting.weight()), design)
                .get()
                .stream();
    }

    /** A regression within an arm can carry no term that the others determine there, so the weights must have left little of those. */
    static boolean bridges(Task task, Calibration calibration) {
        Design design = calibration.terms().design();
        return calibration.indexed().stream().allMatch(arm -> {
            OrderedCholesky factor = task.sample().gram(design, arm.indicator(), 1e-9);
            Design unseen = Design.CONSTANT;
            for (int j = 1; j < design.size(); j++) {
                if (!factor.keeps(j)) {
                    unseen = unseen.with("", Expr.combination(factor.remainderCoefficients(j), design.terms()));
                }
            }
            return unseen.size() == 1 || isClose(task, calibration, unseen);
        });
    }
}
