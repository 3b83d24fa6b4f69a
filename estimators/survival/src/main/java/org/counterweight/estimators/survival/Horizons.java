package org.counterweight.estimators.survival;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.counterweight.core.Label;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Option;

/** The arms' risks or restricted means at some horizons, of which the first is the headline's. */
final class Horizons {
    /** The stage outside this one restates the headline, and the other horizons follow it. */
    private static final Option<String> SCALE = Option.choice("scale", "", "difference", "ratio", "odds-ratio");

    private Horizons() {}

    /** Returns each arm's summary, as means under the weights. */
    private static ArmMeans means(
            Expr time,
            Solution solution,
            Weighting weighting,
            List<? extends Incidence> curves,
            boolean risks,
            double horizon) {
        return ArmMeans.of(
                title(risks, horizon),
                IntStream.range(0, curves.size())
                        .mapToObj(position -> {
                            Incidence curve = curves.get(position);
                            Arm arm = weighting.arms().all().get(position);
                            Expr values = risks ? curve.risk(horizon) : curve.restrictedMean(horizon);
                            return (curve instanceof AalenJohansen
                                            ? PseudoValues.linear(solution, values, weighting.in(arm))
                                            : values)
                                    .standingFor(time)
                                    .when(arm.indicator());
                        })
                        .reduce(Expr.zero(), Expr::plus),
                weighting);
    }

    private static String title(boolean risks, double horizon) {
        return (risks ? "Risk by " : "Mean time up to ") + Phrases.number(horizon);
    }

    static Fit of(Fit weighted, Task task, List<? extends Incidence> curves, boolean risks, List<Double> horizons) {
        Weighting weighting = weighted.weighting().orElseThrow();
        List<ArmMeans> means = horizons.stream()
                .map(horizon -> means(task.outcome().value(), weighted.solution(), weighting, curves, risks, horizon))
                .toList();
        Solution solution = weighted.solution()
                .then(means.stream()
                        .map(ArmMeans::equations)
                        .reduce(Equations::and)
                        .orElseThrow());
        Fit fit = weighted.resummarised(solution, means.get(0).difference())
                .withTargets(TargetSet.arms(
                        title(risks, horizons.get(0)), means.get(0).all()))
                .withRisks(
                        risks
                                ? means.stream()
                                        .flatMap(own -> own.all().stream())
                                        .toList()
                                : List.of());
        if (horizons.size() == 1) {
            return fit;
        }
        String scale = task.settings().find(SCALE).orElse("difference");
        boolean ratio = !scale.equals("difference");
        BiFunction<Integer, Integer, Expr> level = (horizon, arm) -> {
            Expr mean = means.get(horizon).all().get(arm);
            if (ratio
                    && !(solution.value(mean) > 1e-10
                            && (!risks || scale.equals("ratio") || solution.value(mean) < 1 - 1e-10))) {
                throw new NoSolutionException("By " + Phrases.number(horizons.get(horizon))
                        + " an arm's risk is 0 or 1, so that horizon has no ratio. Leave it out of --horizon.");
            }
            return scale.equals("odds-ratio") ? mean.dividedBy(mean.complement()) : mean;
        };
        fit = fit.withTargets(table(
                new Label(
                        "horizons",
                        Phrases.sentence(scale.replace('-', ' '))
                                + (ratio ? " of the " : " in the ")
                                + (risks ? "risks" : "mean times")),
                ratio ? Scale.RATIO : Scale.DIFFERENCE,
                weighting.arms(),
                horizons,
                (horizon, arm) -> ratio
                        ? level.apply(horizon, arm).dividedBy(level.apply(horizon, 0))
                        : level.apply(horizon, arm).minus(level.apply(horizon, 0))));
        for (int later = 1; later < horizons.size(); later++) {
            String time = Phrases.number(horizons.get(later));
            Label set = new Label("means:" + time, title(risks, horizons.get(later)));
            List<Expr> own = means.get(later).all();
            fit = fit.withTargets(TargetSet.table(IntStream.range(0, own.size())
                    .mapToObj(arm -> new Target(set, name(weighting.arms(), arm), Scale.LEVEL, own.get(arm))
                            .of("level", weighting.arms().all().get(arm).level())
                            .of("time", time))
                    .toList()));
        }
        return fit;
    }

    private static Label name(Arms arms, int arm) {
        String level = arms.all().get(arm).level();
        return new Label(level, arms.column() + " = " + level);
    }

    /** Returns each later arm's contrast with the first, at each horizon. */
    static TargetSet table(
            Label set, Scale scale, Arms arms, List<Double> horizons, BiFunction<Integer, Integer, Expr> contrast) {
        List<Target> targets = new ArrayList<>();
        for (int horizon = 0; horizon < horizons.size(); horizon++) {
            String time = Phrases.number(horizons.get(horizon));
            for (int arm = 1; arm < arms.all().size(); arm++) {
                Label own = name(arms, arm);
                Label name = horizons.size() == 1
                        ? own
                        : arms.all().size() == 2
                                ? new Label(time, "By " + time)
                                : new Label(own.id() + ":" + time, own.text() + ", by " + time);
                targets.add(new Target(set, name, scale, contrast.apply(horizon, arm))
                        .contrasting(arms, arm, horizon == 0)
                        .of("time", time));
            }
        }
        return TargetSet.table(targets);
    }
}
