package org.counterweight.solvers.calibration;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.DualObjective;
import org.counterweight.core.spi.StandardOptions;

/** States and solves the calibration of each arm to its target. */
final class ArmBalancer {
    private final Task task;
    private final Arms arms;
    private final Optional<Arm> focal;
    private final DualObjective objective;
    private final Expr target;
    private final double targetShare;
    private final Optional<Double> ridge;
    private final Map<Arm, Double> constantWeights = new LinkedHashMap<>();

    /**
     * How an arm's problem depends on earlier steps.
     *
     * @param target joins the target's indicator. It is zero at their solution
     */
    record Drift(List<Step> steps, Expr target) {}

    /** The weights on some terms, with the step that gave each reweighted arm's. */
    final class Balanced {
        private final Map<Arm, Maximisation> steps = new LinkedHashMap<>();
        private final Map<Arm, Double> keptSizes = new LinkedHashMap<>();
        private final Map<Arm, Terms> termsOfArm;
        private final Terms terms;
        private final Weighting weighting;
        private final Solution solution;

        private Balanced(Map<Arm, Terms> termsOfArm, String remedy, Map<Arm, double[]> starts, Map<Arm, Drift> drifts) {
            this.termsOfArm = termsOfArm;
            Expr weight = focal.map(Arm::indicator).orElse(Expr.zero());
            for (Arm arm : reweighted().stream().filter(termsOfArm::containsKey).toList()) {
                Parameter dual = Parameter.of(
                        "weights of " + arm.description(),
                        Objects.requireNonNull(termsOfArm.get(arm)).design());
                Expr rho = objective
                        .rho(dual.index(), task.settings())
                        .minus(dual.index().times(selfCount()));
                Expr goal = Optional.ofNullable(drifts.get(arm))
                        .map(drift -> target.plus(drift.target()))
                        .orElse(target);
                Maximisation step = step(arm, dual, rho, goal, remedy);
                double[] start = starts.get(arm);
                steps.put(
                        arm,
                        start == null
                                ? step
                                : step.startingAt(Coefficients.none().with(dual, Arrays.copyOf(start, dual.size()))));
                weight = weight.plus(rho.derivative(dual.index()).when(arm.indicator()));
            }
            terms = Objects.requireNonNull(
                    termsOfArm.get(steps.keySet().iterator().next()));
            weighting = new Weighting(arms, weight, focal);
            solution = task.solve(Stream.concat(
                            drifts.values().stream().flatMap(drift -> drift.steps().stream()), steps.values().stream())
                    .toArray(Step[]::new));
        }

        Map<Arm, Maximisation> steps() {
            return steps;
        }

        Terms terms() {
            return terms;
        }

        Solution solution() {
            return solution;
        }

        /** Returns an arm's weight less the target's indicator, whose sum with a term is zero if that is balanced. */
        Expr excess(Arm arm) {
            return solution.bind(weighting.in(arm)).minus(target);
        }

        Calibration calibration(Optional<Selection> selection) {
            OptionalDouble imbalance = ridge.isEmpty()
                    ? OptionalDouble.empty()
                    : steps.entrySet().stream().mapToDouble(this::widestGap).max();
            return new Calibration(solution, weighting, terms, selection, imbalance);
        }

        /** Returns the share of each arm's effective size that these weights keep. */
        Map<Arm, Double> keptSizes() {
            if (keptSizes.isEmpty()) {
                Batch batch = task.sample().batch();
                Expr sampling = task.sample().weight();
                Map<Arm, Supplier<List<Summary>>> spreads = new LinkedHashMap<>();
                steps.keySet()
                        .forEach(arm -> spreads.put(
                                arm,
                                batch.summarise(
                                        arm.indicator().when(sampling),
                                        List.of(sampling, sampling.times(solution.bind(weighting.in(arm)))))));
                spreads.forEach((arm, spread) -> keptSizes.put(
                        arm,
                        inflation(spread.get().get(0)) / inflation(spread.get().get(1))));
            }
            return keptSizes;
        }

        double keptSize(Arm arm) {
            return Objects.requireNonNull(keptSizes().get(arm));
        }

        private static double inflation(Summary weights) {
            return 1 + Math.pow(weights.deviation() / weights.mean(), 2);
        }

        private double widestGap(Map.Entry<Arm, Maximisation> arm) {
            Design design = arm.getValue().parameter().design();
            Batch batch = task.sample().batch();
            Supplier<List<Summary>> spreads = batch.summarise(task.sample().weight(), design.terms());
            Batch.Total wanted = batch.sum(target, design);
            double[] reached =
                    batch.sum(solution.bind(weighting.in(arm.getKey())), design).vector();
            double[] goal = wanted.vector();
            List<Summary> terms = spreads.get();
            return IntStream.range(1, goal.length)
                    .mapToDouble(j -> Math.abs(reached[j] / reached[0] - goal[j] / goal[0])
                            / terms.get(j).deviation())
                    .max()
                    .orElse(0);
        }
    }

    ArmBalancer(Task task, Arms arms, Optional<Arm> focal, DualObjective objective) {
        this(task, arms, focal, objective, task.settings().find(StandardOptions.RIDGE));
    }

    ArmBalancer withRidge(double size) {
        return new ArmBalancer(task, arms, focal, objective, Optional.of(size));
    }

    private ArmBalancer(Task task, Arms arms, Optional<Arm> focal, DualObjective objective, Optional<Double> ridge) {
        this.task = task;
        this.arms = arms;
        this.focal = focal;
        this.objective = objective;
        target = focal.map(Arm::indicator).orElse(Expr.one());
        this.ridge = ridge;
        ToDoubleFunction<Arm> size = arm -> task.sample().weight().equals(Expr.one())
                ? (double) arm.rows()
                : task.sample().sum(arm.indicator());
        double goal =
                focal.map(size::applyAsDouble).orElse((double) task.sample().size());
        arms.all().stream()
                .filter(arm -> !focal.equals(Optional.of(arm)))
                .forEach(arm -> constantWeights.put(arm, goal / size.applyAsDouble(arm)));
        targetShare = goal / (double) task.sample().size();
    }

    Balanced balance(Terms terms, String remedy) {
        return balance(arms.all().stream().collect(Collectors.toMap(arm -> arm, arm -> terms)), remedy);
    }

    Balanced balance(Map<Arm, Terms> terms, String remedy) {
        return new Balanced(terms, ridge.isPresent() ? "Try a larger --ridge." : remedy, Map.of(), Map.of());
    }

    List<Arm> reweighted() {
        return List.copyOf(constantWeights.keySet());
    }

    boolean isExact() {
        return ridge.isEmpty();
    }

    /** A ridge is the user's own way out, and weights that may be negative are a regression already. */
    boolean mayFallBack() {
        return isExact() && objective.leastWeight(task.settings()) >= 0;
    }

    /** Returns one solution with each arm's weights from another. */
    Balanced joined(Map<Arm, Balanced> parts, Map<Arm, Drift> drifts, String remedy) {
        if (drifts.isEmpty() && Set.copyOf(parts.values()).size() == 1) {
            return parts.values().iterator().next();
        }
        Map<Arm, Terms> terms = new HashMap<>();
        Map<Arm, double[]> starts = new HashMap<>();
        parts.forEach((arm, part) -> {
            terms.put(arm, Objects.requireNonNull(part.termsOfArm.get(arm)));
            starts.put(
                    arm,
                    part.solution
                            .coefficients()
                            .get(Objects.requireNonNull(part.steps.get(arm)).parameter()));
        });
        return new Balanced(terms, remedy, starts, drifts);
    }

    /** Returns the part of the least weight that is a row's count of itself, which it lacks when another arm is the target. */
    private double selfCount() {
        return focal.isPresent() ? Math.max(0, objective.leastWeight(task.settings())) : 0;
    }

    /** The ridge pulls every row's index toward that of constant weights, so it does not depend on how terms are scaled. */
    private Maximisation step(Arm arm, Parameter dual, Expr rho, Expr goal, String remedy) {
        Settings settings = task.settings();
        double[] start = new double[dual.size()];
        start[0] = objective.indexOf(Objects.requireNonNull(constantWeights.get(arm)) + selfCount(), settings);
        Maximisation step = ridge.isPresent()
                ? Maximisation.of(
                        dual,
                        rho.when(arm.indicator())
                                .minus(dual.index().minus(start[0]).squared().times(ridge.get() * targetShare / 2)),
                        goal)
                : Maximisation.of(dual, rho, goal)
                        .over(arm.indicator())
                        .withLeastSlope(objective.leastWeight(settings) - selfCount());

        return step.asCalibration()
                .allowingLimit()
                .startingAt(Coefficients.none().with(dual, start))
                .failingWith(failure(arm, remedy));
    }

    Failure failure(Arm arm, String remedy) {
        Failure failure = new Failure(
                        Phrases.sentence(arm.description()) + " cannot be weighted to match "
                                + focal.map(Arm::description).orElse("the whole sample"),
                        remedy)
                .asExtremeOf("poor-overlap");
        if (focal.isEmpty()
                && arms.all().size() == 2
                && task.arms(Input.TREATMENT).equals(Optional.of(arms))) {
            Estimand own = arm.equals(arms.treated()) ? Estimand.ATT : Estimand.ATC;
            failure = failure.with(Remedy.of("estimand", own.id(), "matches the other arm to that one"));
        }
        return ridge.isPresent()
                ? failure
                : failure.with(Remedy.of(StandardOptions.RIDGE.name(), "0.001", "accepts approximate balance"));
    }
}
