package org.counterweight.estimators.instrument;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.counterweight.core.Label;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * States a fitted effect in the covariates' own units, whatever its basis: the least-squares coefficients of the effect on
 * the centred covariates and, if it curves, on their squares and its own products of two. Up to degree 2 in powers they
 * give it exactly.
 */
final class EffectVariation {
    private static final Label GROUP = new Label("effect-variation", "Change in the effect per unit, at the means");

    private final List<String> names = new ArrayList<>(List.of("1"));
    private final List<Expr> terms = new ArrayList<>(List.of(Expr.one()));
    private final List<Double> units = new ArrayList<>(List.of(1.0));

    private EffectVariation() {}

    static List<Target> of(Task task, Parameter effect) {
        if (effect.size() == 1) {
            return List.of();
        }
        Set<String> modelled = Set.copyOf(effect.design().names());
        List<Covariate> covariates = task.covariates().stream()
                .filter(covariate -> covariate.isIndicator()
                        ? modelled.contains(covariate.name())
                        : !covariate.summary().isConstant())
                .toList();
        EffectVariation summary = new EffectVariation();
        covariates.forEach(covariate -> summary.add(
                covariate.name(), covariate.standardised(), covariate.summary().deviation()));
        if (!summary.names.containsAll(modelled)) {
            covariates.stream()
                    .filter(covariate -> !covariate.isIndicator())
                    .forEach(covariate -> summary.addProduct(covariate.name() + "^2", covariate, covariate));
            for (Covariate first : covariates) {
                covariates.stream()
                        .filter(second -> modelled.contains(first.name() + ":" + second.name()))
                        .forEach(second -> summary.addProduct(first.name() + ":" + second.name(), first, second));
            }
        }
        return summary.project(task.sample(), effect);
    }

    private void add(String name, Expr standardised, double unit) {
        names.add(name);
        terms.add(standardised);
        units.add(unit);
    }

    private void addProduct(String name, Covariate first, Covariate second) {
        add(
                name,
                first.standardised().times(second.standardised()),
                first.summary().deviation() * second.summary().deviation());
    }

    private List<Target> project(Sample sample, Parameter effect) {
        Design design = terms.equals(effect.design().terms()) ? effect.design() : Design.of(names, terms);
        Batch batch = sample.batch();
        Batch.Total products = batch.crossProduct(effect.design(), Expr.one(), design);
        OrderedCholesky gram = OrderedCholesky.of(
                batch.crossProduct(design, Expr.one(), design).matrix(), 1e-10);
        List<double[]> loadings =
                Arrays.stream(products.matrix()).map(gram::solve).toList();
        return IntStream.range(1, names.size())
                .filter(gram::keeps)
                .mapToObj(j -> new Target(
                        GROUP,
                        Label.of(names.get(j)),
                        Scale.DIFFERENCE,
                        effect.index(Design.of(
                                effect.design().names(),
                                loadings.stream()
                                        .map(loading -> Expr.constant(loading[j] / units.get(j)))
                                        .toList()))))
                .toList();
    }
}
