package org.counterweight.engine.diagnose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
import org.counterweight.engine.sample.SampleTask;

/** Finds a rule that decides the arm: limits on up to three covariates, within which lie all of one arm's rows and none of the other's. */
public final class Cutoffs {
    private static final int MOST_COVARIATES = 3;

    /** Fewer rows, or rows that share their clusters' values, may lie together by chance. */
    private static final int ENOUGH = 30;

    private Cutoffs() {}

    /** An arm's range in a covariate, the other arm's, and the other arm's weight within the first. */
    private record Limits(Covariate covariate, Summary own, Summary other, Batch.Total shared) {
        static Expr within(Covariate covariate, Summary range) {
            return covariate
                    .value()
                    .exceeds(Expr.constant(range.max()))
                    .plus(Expr.constant(range.min()).exceeds(covariate.value()))
                    .complement();
        }

        boolean isApart() {
            return own.max() < other.min() || own.min() > other.max();
        }

        @Override
        public String toString() {
            return covariate.name()
                    + (own.isConstant()
                            ? " = " + Phrases.number(own.min())
                            : own.max() >= other.max()
                                    ? " from " + Phrases.number(own.min()) + " up"
                                    : (own.min() <= other.min() ? " up" : " from " + Phrases.number(own.min())) + " to "
                                            + Phrases.number(own.max()));
        }
    }

    /** Exact balance on terms that leave no doubt shows that there is no such rule, and a regression does not need overlap. */
    public static void refuse(Fit fit, SampleTask task) {
        boolean doubtful = fit.fitted().containsKey("propensity")
                || Stream.concat(
                                fit.warnings().stream(),
                                task.findings().stream().flatMap(found -> found.warnings().stream()))
                        .anyMatch(warning ->
                                List.of("inexact-balance", "poor-overlap").contains(warning.code()));
        if (doubtful && fit.weighting().isPresent()) {
            find(task).ifPresent(refusal -> {
                throw refusal;
            });
        }
    }

    /** Returns the refusal, if there is such a rule. No option is a remedy. */
    public static Optional<NoSolutionException> find(SampleTask task) {
        return task.splits().stream()
                .limit(1)
                .filter(arms -> arms.all().size() == 2 && !task.covariates().isEmpty())
                .flatMap(arms -> Stream.concat(
                        find(task, arms, arms.treated(), arms.control()).stream(),
                        Stream.of(arms).flatMap(same -> find(task, same, same.control(), same.treated()).stream())))
                .findFirst();
    }

    private static Optional<NoSolutionException> find(SampleTask task, Arms arms, Arm inside, Arm outside) {
        List<Covariate> covariates = task.reportedCovariates();
        List<Expr> values = covariates.stream().map(Covariate::value).toList();
        Sample sample = task.sample();
        Batch first = sample.batch();
        Supplier<List<Summary>> own = first.summarise(sample.weight().when(inside.indicator()), values);
        Supplier<List<Summary>> other = first.summarise(sample.weight().when(outside.indicator()), values);
        Batch second = sample.batch();
        List<Limits> all = IntStream.range(0, covariates.size())
                .filter(j -> other.get().get(j).min() < own.get().get(j).min()
                        || other.get().get(j).max() > own.get().get(j).max())
                .mapToObj(j -> new Limits(
                        covariates.get(j),
                        own.get().get(j),
                        other.get().get(j),
                        second.sum(Limits.within(covariates.get(j), own.get().get(j))
                                .when(outside.indicator()))))
                .toList();
        boolean many = Math.min(inside.rows(), outside.rows()) >= ENOUGH && sample.isIndependent();
        List<Limits> tightest = all.stream()
                .filter(limits -> many || limits.isApart())
                .sorted(Comparator.comparingDouble(limits -> limits.shared.scalar()))
                .limit(MOST_COVARIATES)
                .toList();
        Batch third = sample.batch();
        List<Batch.Total> left = new ArrayList<>();
        Expr within = outside.indicator();
        for (Limits limits : tightest) {
            within = within.times(Limits.within(limits.covariate, limits.own));
            left.add(third.sum(within));
        }
        return IntStream.range(0, left.size())
                .filter(count -> left.get(count).scalar() == 0)
                .mapToObj(count -> refusal(arms, inside, outside, tightest.subList(0, count + 1)))
                .findFirst();
    }

    private static NoSolutionException refusal(Arms arms, Arm inside, Arm outside, List<Limits> rule) {
        List<String> names =
                rule.stream().map(limits -> limits.covariate.name()).toList();
        return new NoSolutionException("All of " + inside.description() + " have "
                        + Phrases.list(rule.stream().map(Limits::toString).toList())
                        + ", and none of " + outside.description() + " has. So " + Phrases.list(names)
                        + (names.size() == 1 ? " separates" : " separate")
                        + " the arms: there is no overlap, and no weights can compare like with like. "
                        + (rule.stream().allMatch(limits -> limits.covariate.isIndicator())
                                ? "Leave out a covariate that only restates "
                                : "If a cut-off decides the arm, this is a discontinuity design, which needs a tool such as rdrobust. Leave a covariate out only if it follows from ")
                        + Phrases.quote(arms.column()) + ".")
                .withTerms(names)
                .withArm(arms.column() + " = " + outside.level());
    }
}
