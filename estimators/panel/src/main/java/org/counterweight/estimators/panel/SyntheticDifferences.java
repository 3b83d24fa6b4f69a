package org.counterweight.estimators.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Quantity.Measure;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.estimators.panel.Timeline.Start;

/** Synthetic difference in differences: each cohort is compared with a weighted mean of the units that are never treated, which follows its earlier path. */
public final class SyntheticDifferences extends Estimator {
    public SyntheticDifferences() {
        super(Declaration.of(
                        "synthetic-did",
                        "Difference in differences against a synthetic control, for few treated units with a long past.",
                        new Assumption(
                                "synthetic-trends",
                                "that a mix of the untreated units which followed the treated ones before the start would have gone on doing so"))
                .estimating(Estimand.ATT)
                .from(Input.OUTCOME, Input.TREATMENT.optional(), Timeline.COHORT)
                .followingUnits(History.Need.EVERY_PERIOD)
                .taking(Timeline.ANTICIPATION));
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of(DifferenceInDifferences.noEarlyEffect(settings));
    }

    /** The weights do not change smoothly with the units' own, and one treated unit cannot be resampled. */
    @Override
    public Optional<String> ownVariance() {
        return Optional.of("placebo-or-jackknife");
    }

    @Override
    public boolean isSlow(long rows) {
        return rows > 50_000;
    }

    @Override
    public Optional<Measure> prepare(Settings settings) {
        Timeline.requireOneTreatment(settings);
        return Optional.empty();
    }

    @Override
    public Fit fit(Task task) {
        Panel panel = new Panel(task.history());
        requireEqualUnits(task, panel);
        Map<Start, List<double[]>> byStart = new TreeMap<>(Comparator.comparingDouble(Start::time));
        List<Integer> controls = new ArrayList<>();
        List<Integer> early = new ArrayList<>();
        for (int unit = 0; unit < panel.units(); unit++) {
            Optional<Start> start = panel.start(unit);
            if (start.isPresent() && start.get().base() >= 1) {
                byStart.computeIfAbsent(start.get(), own -> new ArrayList<>()).add(path(panel, unit));
            } else {
                (start.isEmpty() ? controls : early).add(unit);
            }
        }
        if (byStart.isEmpty() || controls.size() < 2) {
            throw new InputException(
                    "synthetic-did needs a treated unit with two periods before its start, and two units that are never treated. Use did-calibration, with --controls not-yet if all are treated in the end.");
        }
        List<double[]> paths = controls.stream().map(unit -> path(panel, unit)).toList();
        List<Start> starts = List.copyOf(byStart.keySet());
        List<Synthetic> cohorts = task.inParallel(
                "Weighting the controls",
                starts.size(),
                j -> new Synthetic(starts.get(j), Objects.requireNonNull(byStart.get(starts.get(j))), paths));
        SyntheticSpread spread = SyntheticSpread.of(task, cohorts);
        double estimate = Synthetic.average(cohorts);
        Parameter effect = Parameter.scalar("synthetic effect");
        Fit fit = Fit.of(task.solve(Equations.mean(effect, Expr.constant(estimate), Expr.one())), effect.index())
                .withInference(new Judged(
                        Inference.student(estimate, spread.standardError(), spread.freedom()),
                        !spread.placebos().isEmpty()))
                .withNote("Error from", spread.method());
        if (!early.isEmpty()) {
            fit = fit.withWarning(
                    new Warning(
                            "always-treated",
                            Phrases.count(early.size(), "unit") + ", such as " + panel.name(early.get(0))
                                    + ", had under two periods before the treatment, and so no path to match. The estimate describes the rest."));
        }
        return new SyntheticReport(task, panel, cohorts, controls).addTo(fit, spread.placebos());
    }

    private static void requireEqualUnits(Task task, Panel panel) {
        double[] weights = panel.weights(task.sample());
        if (StatUtils.max(weights) - StatUtils.min(weights) > 1e-12) {
            throw new InputException(
                    "synthetic-did finds the units' weights itself, and takes no sampling weights. Leave out --weights, or use did-calibration.");
        }
        if (task.sample()
                .cluster()
                .map(task.history()::collect)
                .filter(labels -> Arrays.stream(labels).distinct().count() < labels.length)
                .isPresent()) {
            throw new InputException(
                    "synthetic-did takes its units as independent, so it cannot allow for clusters of them. Average the outcome within each cluster and period, and name the cluster in --unit.");
        }
    }

    private static double[] path(Panel panel, int unit) {
        return IntStream.range(0, panel.periods())
                .mapToDouble(period -> panel.outcomes(period)[unit])
                .toArray();
    }

    /** Student's inference, with what placebos assume. */
    private record Judged(Inference student, boolean byPlacebos) implements Inference {
        @Override
        public double standardError() {
            return student.standardError();
        }

        @Override
        public Interval interval(double level) {
            return student.interval(level);
        }

        @Override
        public double pValue() {
            return student.pValue();
        }

        @Override
        public double degreesOfFreedom() {
            return student.degreesOfFreedom();
        }

        @Override
        public List<String> assumes() {
            return byPlacebos
                    ? List.of("that the treated units vary by chance no more than the other units do")
                    : List.of();
        }

        @Override
        public Set<String> answers() {
            return Set.of("small-arm", "few-clusters", "influential-row");
        }
    }
}
