package org.counterweight.variance;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.result.Spread;
import org.counterweight.core.rows.Summary;

/** A fit's targets that are chances, each a sum of unknowns of its own. A target that is a function of them alone takes its limits from theirs. */
final class Risks {
    /** Before any events are seen, the design effect is trusted as if so many had shown it. */
    private static final double PRIOR_EVENTS = 5;

    private final List<Expr> formulas;
    private final Set<Parameter> parameters;
    private final Coefficients solved;
    private final double least;
    private final double range;

    private Risks(List<Expr> formulas, Solution solution, double least, double range) {
        this.formulas = formulas;
        this.least = least;
        this.range = range;
        parameters = formulas.stream().flatMap(Risks::parameters).collect(Collectors.toSet());
        Coefficients own = Coefficients.none();
        for (Parameter parameter : parameters) {
            own = own.with(parameter, solution.coefficients().get(parameter));
        }
        solved = own;
    }

    /** Returns those that the fit declares, or else the arms' means of an outcome of two values. */
    static Optional<Risks> of(Fit fit, Task task) {
        if (!fit.risks().isEmpty()) {
            return Optional.of(fit.risks()).filter(Risks::areApart).map(own -> new Risks(own, fit.solution(), 0, 1));
        }
        Summary outcome = task.outcome().summary();
        return fit.sets(TargetSet.Use.ARMS).stream()
                .findFirst()
                .map(TargetSet::formulas)
                .filter(means -> task.outcome().isIndicator()
                        && !outcome.isConstant()
                        && task.standIns().isEmpty()
                        && areApart(means))
                .map(means -> new Risks(means, fit.solution(), outcome.min(), outcome.max() - outcome.min()));
    }

    private static Stream<Parameter> parameters(Expr formula) {
        return formula.indices().stream().map(Index::parameter).distinct();
    }

    private static boolean areApart(List<Expr> formulas) {
        List<Parameter> all = formulas.stream().flatMap(Risks::parameters).toList();
        return all.stream().allMatch(parameter -> parameter.size() == 1)
                && Set.copyOf(all).size() == all.size()
                && formulas.stream()
                        .allMatch(formula -> !formula.indices().isEmpty() && formula.isLinearIn(any -> true));
    }

    List<Expr> formulas() {
        return formulas;
    }

    boolean determine(Expr target) {
        return !target.indices().isEmpty() && parameters(target).allMatch(parameters::contains);
    }

    private double chance(int risk) {
        return Math.max(0, Math.min(1, (solved.value(formulas.get(risk)) - least) / range));
    }

    /** Returns a target's value with one risk at another chance. */
    double moved(Expr target, int risk, double chance) {
        Expr formula = formulas.get(risk);
        Index index = formula.indices().get(0);
        double change = (least + range * chance - solved.value(formula)) / solved.value(formula.derivative(index));
        return solved.with(index.parameter(), solved.get(index.parameter())[0] + change)
                .value(target);
    }

    /** Returns a target's derivative by one risk, in the outcome's units. */
    double slope(Expr target, int risk) {
        Index index = formulas.get(risk).indices().get(0);
        return solved.value(target.derivative(index))
                / solved.value(formulas.get(risk).derivative(index));
    }

    /** Returns the variance that a risk lacks if under one effective event, or non-event, shows it. Its mass is one over its effective rows. */
    private double shortfall(int risk, double mass, double variance) {
        return Math.min(chance(risk), 1 - chance(risk)) < mass / 2
                ? Math.max(0, Math.pow(range * mass, 2) * (1 - mass) - variance)
                : 0;
    }

    /**
     * Returns each risk with the size of the plain sample that would give it its variance. That is its effective rows over a design effect, which few
     * events cannot show: it is then drawn up toward that of all the risks, or 1.
     */
    private List<ScoreInference.Chance> chances(double[] masses, double[] variances) {
        double[] events = new double[masses.length];
        double[] effects = new double[masses.length];
        for (int risk = 0; risk < masses.length; risk++) {
            double rarer = Math.min(chance(risk), 1 - chance(risk));
            double shown = Math.min(0.5, Math.max(rarer, masses[risk]));
            events[risk] = rarer / masses[risk];
            effects[risk] = variances[risk] / (range * range * masses[risk] * shown * (1 - shown));
        }
        double prior = Math.max(
                1,
                (MathArrays.linearCombination(events, effects) + PRIOR_EVENTS)
                        / (Arrays.stream(events).sum() + PRIOR_EVENTS));
        return IntStream.range(0, masses.length)
                .mapToObj(risk -> {
                    double drawn =
                            (events[risk] * effects[risk] + PRIOR_EVENTS * prior) / (events[risk] + PRIOR_EVENTS);
                    return new ScoreInference.Chance(chance(risk), 1 / (masses[risk] * Math.max(effects[risk], drawn)));
                })
                .toList();
    }

    /** Returns the spread of so many of some targets, among which are the  */
    Spread limited(List<Expr> all, int shown, Gauge.Reading reading, double[] values, double[] freedom) {
        double[][] covariance = reading.covariance();
        int[] at = formulas().stream().mapToInt(all::indexOf).toArray();
        double[] masses = Arrays.stream(at)
                .mapToDouble(j -> reading.tallies().get(0).account(j).mass())
                .toArray();
        if (Arrays.stream(masses).anyMatch(mass -> !(mass > 0))
                || Arrays.stream(at).anyMatch(j -> Double.isNaN(freedom[j]))) {
            return Spread.of(values, covariance, freedom).slice(0, shown);
        }
        int[] determined = IntStream.range(0, all.size())
                .filter(j -> determine(all.get(j)))
                .toArray();
        for (int r = 0; r < at.length && !reading.byDesign(); r++) {
            int risk = r;
            double lacking = shortfall(risk, masses[risk], covariance[at[risk]][at[risk]]);
            double[] slopes = Arrays.stream(determined)
                    .mapToDouble(j -> lacking > 0 ? slope(all.get(j), risk) : 0)
                    .toArray();
            for (int j = 0; j < slopes.length; j++) {
                for (int k = 0; k < slopes.length; k++) {
                    covariance[determined[j]][determined[k]] += lacking * slopes[j] * slopes[k];
                }
            }
        }
        double[][] ofRisks = Arrays.stream(at)
                .mapToObj(j ->
                        Arrays.stream(at).mapToDouble(k -> covariance[j][k]).toArray())
                .toArray(double[][]::new);
        List<ScoreInference.Chance> chances = chances(
                masses, Arrays.stream(at).mapToDouble(j -> covariance[j][j]).toArray());
        Spread wald = Spread.of(values, covariance, freedom).slice(0, shown);
        Spread spread = wald;
        for (int j : Arrays.stream(determined).filter(own -> own < shown).toArray()) {
            Expr target = all.get(j);
            spread = spread.with(
                    j,
                    scale -> new ScoreInference(
                            wald.inference(j, scale),
                            scale == Scale.RATIO ? target.log() : target,
                            scale == Scale.RATIO ? Math.log(values[j]) : values[j],
                            this,
                            chances,
                            ofRisks));
        }
        return spread;
    }
}
