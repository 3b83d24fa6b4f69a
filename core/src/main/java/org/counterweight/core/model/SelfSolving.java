package org.counterweight.core.model;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Step.Moment;

/**
 * A step that finds its own solution and states its own slope, for what smooth equations cannot say: a quantile, say. It stacks like any
 * other, and a bootstrap calls its rule again.
 */
public final class SelfSolving implements Step {
    private final List<Parameter> parameters;
    private final Function<Solution, Root> rule;

    /**
     * What a rule finds.
     *
     * @param values those of the step's parameters
     * @param tangent smooth equations that have those values as their root, and that move with the rows and with earlier parameters as the
     *     values would in a large sample. A bootstrap does not ask for them
     */
    public record Root(Coefficients values, Supplier<Equations> tangent) {}

    private SelfSolving(List<Parameter> parameters, Function<Solution, Root> rule) {
        this.parameters = parameters;
        this.rule = rule;
    }

    /** The rule is given the earlier steps' solution, and must take the rows and their weights from that. It is called on many threads at once. */
    public static SelfSolving of(List<Parameter> parameters, Function<Solution, Root> rule) {
        return new SelfSolving(List.copyOf(parameters), rule);
    }

    /** Returns a step whose rule only states its equations afresh for each sample, with whatever it has worked out from the rows taken as known. */
    public static SelfSolving stating(List<Parameter> parameters, Function<Solution, Equations> rule) {
        return of(parameters, earlier -> new Root(Coefficients.none(), () -> rule.apply(earlier)));
    }

    public Root solve(Solution earlier) {
        return rule.apply(earlier);
    }

    @Override
    public List<Parameter> parameters() {
        return parameters;
    }

    /** Returns none, as its equations depend on its solution. */
    @Override
    public List<Moment> moments() {
        return List.of();
    }

    @Override
    public Coefficients start() {
        return Coefficients.none();
    }

    @Override
    public Failure failure() {
        return Failure.of(parameters);
    }
}
