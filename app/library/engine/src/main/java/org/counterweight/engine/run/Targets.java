package org.counterweight.engine.run;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Label;
import org.counterweight.core.Quantity;
import org.counterweight.core.Scale;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Uncertainty;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.TargetSet.Use;
import org.counterweight.core.model.Task;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.SetEstimate.JointTest;
import org.counterweight.core.result.Spread;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.engine.infer.Judgement;
import org.counterweight.engine.infer.ScaledInference;

/**
 * All that a fit reports with a standard error. It holds no rows.
 *
 * @param listed the headline, and then the tabled targets
 * @param covariance theirs
 */
record Targets(
        Inference inference,
        double level,
        List<TargetEstimate> listed,
        List<List<Double>> covariance,
        List<SetEstimate> sets,

        Optional<List<Interval>> andersonRubinSet) {

    /**
     * The errors are the variance strategy's where it covers every target, and otherwise the sandwich's. The headline's is always its own.
     *
     * @param doubts takes the warnings that joint tests raise
     */
    static Targets of(
            Task task, Fit fit, Provenance provenance, Judgement judgement, double level, Consumer<Warning> doubts) {
        Inference inference = judgement.inference();
        Uncertainty uncertainty = judgement.uncertainty();
        List<Expr> formulas = fit.targets();
        Optional<double[][]> own = inference.covariance().filter(matrix -> matrix.length == formulas.size());
        double[][] matrix = own.orElseGet(() ->
                formulas.size() == 1 ? new double[][] {{1}} : fit.solution().covariance(formulas));
        Spread spread = judgement
                .spread()
                .orElseGet(() -> Spread.normal(
                        formulas.stream().mapToDouble(fit.solution()::value).toArray(), matrix));
        Quantity quantity = provenance.quantity();
        List<TargetEstimate> listed = new ArrayList<>(List.of(TargetEstimate.of(
                new Label("estimate", "The estimate"),
                new Label(quantity.id(), quantity.description()),
                provenance.scale(),
                fit.estimate(),
                inference instanceof ScaledInference scaled ? scaled.inner() : inference,
                level,
                Map.of())));
        List<SetEstimate> sets = new ArrayList<>();
        // By arm. A stage's effects take the place of those of the stages inside it.
        Map<String, TargetEstimate> effects = new LinkedHashMap<>();
        List<TargetEstimate> ofMeans = List.of();
        for (TargetSet set : Stream.of(Use.ARMS, Use.TABLE)
                .flatMap(use -> fit.sets(use).stream())
                .toList()) {
            int first = listed.size();
            for (Target target : set.use() == Use.ARMS ? named(set, task.treatment()) : set.targets()) {
                listed.add(estimate(target, spread, listed.size(), level));
                if (target.isEffect() && target.scale() == provenance.scale()) {
                    effects.put(target.of().getOrDefault("level", ""), listed.get(listed.size() - 1));
                }
            }
            List<TargetEstimate> members = listed.subList(first, listed.size());
            Spread ofSet = spread.slice(first, listed.size());
            Optional<JointTest> test = set.test(fit.solution(), uncertainty);
            test.flatMap(set::warningAt).ifPresent(doubts);
            sets.add(new SetEstimate(members.get(0).group(), members, true, set.plot(), test)
                    .withBand(set.hasBand() ? ofSet.band(level) : List.of())
                    .withCovariance(ofSet.covariance()));
            if (set.use() == Use.ARMS && members.size() > 2) {
                if (own.isEmpty()) {
                    throw new InputException("This --variance cannot compare more than two levels. Leave it out.");
                }
                List<Expr> means = set.formulas();
                Spread gaps = judgement.spread().isPresent()
                        ? uncertainty.of(
                                fit.solution(),
                                means.stream()
                                        .skip(1)
                                        .map(mean -> mean.minus(means.get(0)))
                                        .toList())
                        : ofSet.against(0);
                sets.add(contrasts(members, gaps, level));
                if (provenance.scale() == Scale.DIFFERENCE) {
                    ofMeans = sets.get(sets.size() - 1).targets();
                }
            }
        }
        // With more than two arms, the estimate's like for each arm takes its place.
        effects.values().stream()
                .findFirst()
                .filter(effect -> !Objects.equals(
                        effect.of().get("level"), provenance.options().get("treated")))
                .ifPresent(effect -> listed.set(0, listed.get(0).with(effect.of())));
        List<TargetEstimate> alike = effects.isEmpty() ? ofMeans : List.copyOf(effects.values());
        sets.add(
                0,
                new SetEstimate(
                        SetEstimate.EFFECTS,
                        alike.size() > 1 ? alike : List.of(listed.get(0)),
                        false,
                        Optional.empty(),
                        Optional.empty()));
        fit.sets(Use.CHECK)
                .forEach(set -> set.test(fit.solution(), uncertainty)
                        .flatMap(set::warningAt)
                        .ifPresent(doubts));
        sets.addAll(Curves.of(fit, uncertainty, level));
        double stretch = matrix[0][0] > 0 ? inference.standardError() / Math.sqrt(matrix[0][0]) : 1;
        List<List<Double>> covariance = IntStream.range(0, matrix.length)
                .mapToObj(j -> IntStream.range(0, matrix.length)
                        .mapToObj(k -> matrix[j][k] * (j == 0 ? stretch : 1) * (k == 0 ? stretch : 1))
                        .toList())
                .toList();
        return new Targets(
                inference,
                level,
                List.copyOf(listed),
                covariance,
                List.copyOf(sets),
                uncertainty
                        .ratioTest(fit)
                        .filter(test -> !Double.isNaN(test.degreesOfFreedom()))
                        .map(test -> test.set(level)));
    }

    /** Returns those of weights without an outcome. */
    static Targets none(double level) {
        return new Targets(
                Inference.normal(Double.NaN, Double.NaN), level, List.of(), List.of(), List.of(), Optional.empty());
    }

    /** Returns these and further tables that come from other fits, so that their covariance with these is not known. */
    Targets and(List<SetEstimate> more, double[][] theirs) {
        int size = listed.size();
        List<TargetEstimate> all = Stream.concat(listed.stream(), more.stream().flatMap(set -> set.targets().stream()))
                .toList();
        List<List<Double>> joined = IntStream.range(0, all.size())
                .mapToObj(j -> IntStream.range(0, all.size())
                        .mapToObj(k -> j < size && k < size
                                ? covariance.get(j).get(k)
                                : j >= size && k >= size
                                        ? Double.valueOf(theirs[j - size][k - size])
                                        : Double.valueOf(Double.NaN))
                        .toList())
                .toList();
        return new Targets(
                inference,
                level,
                all,
                joined,
                Stream.of(sets.subList(0, 1), more, sets.subList(1, sets.size()))
                        .flatMap(List::stream)
                        .toList(),
                andersonRubinSet);
    }

    private static List<Target> named(TargetSet means, Arms arms) {
        return IntStream.range(0, means.targets().size())
                .mapToObj(arm -> {
                    Target mean = means.targets().get(arm);
                    String name = arms.all().get(arm).level();
                    return new Target(
                                    mean.group(),
                                    new Label(name, arms.column() + " = " + name),
                                    mean.scale(),
                                    mean.formula())
                            .of("level", name);
                })
                .toList();
    }

    private static TargetEstimate estimate(Target target, Spread spread, int position, double level) {
        return TargetEstimate.of(
                target.group(),
                target.name(),
                target.scale(),
                spread.value(position),
                spread.inference(position, target.scale()),
                level,
                target.of());
    }

    private static SetEstimate contrasts(List<TargetEstimate> means, Spread gaps, double level) {
        Label name =
                new Label("contrasts", "Contrast with " + means.get(0).name().text());
        return new SetEstimate(
                        name,
                        IntStream.range(0, gaps.size())
                                .mapToObj(j -> estimate(
                                        new Target(
                                                        name,
                                                        means.get(j + 1).name(),
                                                        Scale.DIFFERENCE,
                                                        Expr.zero(),
                                                        means.get(j + 1).of(),
                                                        true)
                                                .of(
                                                        "versus",
                                                        means.get(0).name().id()),
                                        gaps,
                                        j,
                                        level))
                                .toList(),
                        true,
                        Optional.empty(),
                        Optional.of(new JointTest("all the means are equal", gaps.zero())))
                .withCovariance(gaps.covariance());
    }
}
