package org.counterweight.core.model;

import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;

/** The weighted mean of a value in each arm, as parameters and the equations that define them. */
public final class ArmMeans {
    private final Weighting weighting;
    private final Expr value;
    private final double centre;
    private final List<Parameter> means;

    private ArmMeans(String name, Weighting weighting, Expr value, double centre) {
        this.centre = centre;
        this.weighting = weighting;
        this.value = value.minus(centre);
        this.means = weighting.arms().all().stream()
                .map(arm -> Parameter.scalar("mean " + name + " of " + arm.description()))
                .toList();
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
                .map(arm -> Equations.mean(parameter(arm), value, weighting.in(arm)))
                .reduce(Equations::and)
                .orElseThrow();
    }

    public Expr of(Arm arm) {
        return parameter(arm).index().plus(centre);
    }

    /** Returns each arm's mean, for {@link Fit#withArmMeans}. */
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
