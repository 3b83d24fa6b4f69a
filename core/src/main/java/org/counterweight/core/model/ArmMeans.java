package org.counterweight.core.model;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;

/** The weighted mean of a value in each arm, as parameters and the equations that define them. */
public final class ArmMeans {
    private final Weighting weighting;
    private final Expr value;
    private final double centre;
    private final List<Parameter> means;
    private final Map<Arm, Parameter> regressions;

    private ArmMeans(String name, Weighting weighting, Expr value, double centre) {
        this.centre = centre;
        this.weighting = weighting;
        this.value = value.minus(centre);
        this.means = weighting.arms().all().stream()
                .map(arm -> Parameter.scalar("mean " + name + " of " + arm.description()))
                .toList();
        regressions = Map.of();
    }

    private ArmMeans(ArmMeans plain, Map<Arm, Parameter> regressions) {
        weighting = plain.weighting;
        value = plain.value;
        centre = plain.centre;
        means = plain.means;
        this.regressions = regressions;
    }

    /** Returns the means with one arm's taken as the target's mean of its weighted least squares on a design that has the constant. */
    ArmMeans regressedOn(Arm arm, Design design) {
        Map<Arm, Parameter> more = new LinkedHashMap<>(regressions);
        more.put(arm, Parameter.of("regression for the " + parameter(arm).name(), design));
        return new ArmMeans(this, more);
    }

    /** Returns the steps that solve for several sets of means: any regressions that carry them, and then all their equations together. */
    public static Step[] steps(ArmMeans first, ArmMeans... others) {
        List<ArmMeans> sets = Stream.concat(Stream.of(first), Stream.of(others)).toList();
        List<Step> steps = new ArrayList<>();
        for (ArmMeans set : sets) {
            set.regressions.forEach(
                    (arm, regression) -> steps.add(Equations.regression(regression, set.value, set.weighting.in(arm))));
        }
        steps.add(sets.stream().map(ArmMeans::equations).reduce(Equations::and).orElseThrow());
        return steps.toArray(Step[]::new);
    }

    /** Returns {@code sum[s w value] / sum[s w]} within each arm. */
    public static ArmMeans of(String name, Expr value, Weighting weighting) {
        return new ArmMeans(name, weighting, value, 0);
    }

    /** Returns the means of a column. They are solved about its overall mean, so that an offset costs no digits. */
    public static ArmMeans of(Covariate column, Weighting weighting) {
        return new ArmMeans(
                column.name(), weighting, column.value(), column.summary().mean());
    }

    public Equations equations() {
        return weighting.arms().all().stream()
                .map(arm -> Optional.ofNullable(regressions.get(arm))
                        .map(regression -> Equations.mean(parameter(arm), regression.index(), weighting.target()))
                        .orElseGet(() -> Equations.mean(parameter(arm), value, weighting.in(arm))))
                .reduce(Equations::and)
                .orElseThrow();
    }

    public Expr of(Arm arm) {
        return parameter(arm).index().plus(centre);
    }

    /** Returns each arm's mean, for {@link TargetSet#arms}. */
    public List<Expr> all() {
        return weighting.arms().all().stream().map(this::of).toList();
    }

    /** Returns the treated arm's mean less the control arm's. */
    public Expr difference() {
        return parameter(weighting.arms().treated())
                .index()
                .minus(parameter(weighting.arms().control()).index());
    }

    private Parameter parameter(Arm arm) {
        return means.get(weighting.arms().all().indexOf(arm));
    }
}
