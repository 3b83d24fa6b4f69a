package org.counterweight.estimators.panel;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.apache.commons.math3.stat.StatUtils;
import org.counterweight.algebra.Keys;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.model.Task;

/**
 * How much a synthetic estimate varies by chance.
 *
 * @param placebos the fits in which controls stood in for the treated units, if those gave the error
 */
record SyntheticSpread(double standardError, double freedom, List<double[]> placebos, String method) {
    /** With fewer treated units than this, they cannot show their own spread. */
    static final int FEW = 5;
    /** So many sets of controls are drawn to stand in for several treated units. For one, every control takes its turn, up to the larger number. */
    private static final int DRAWN = 400;

    private static final int MOST = 2000;

    /** Each placebo is given as its first cohort's gaps. */
    static SyntheticSpread of(Task task, List<Synthetic> cohorts) {
        int treated = cohorts.stream().mapToInt(own -> own.treated.size()).sum();
        return (treated < FEW ? Optional.<SyntheticSpread>empty() : jackknife(cohorts, treated))
                .orElseGet(() -> placebos(task, cohorts, treated));
    }

    private static SyntheticSpread placebos(Task task, List<Synthetic> cohorts, int treated) {
        List<double[]> controls = cohorts.get(0).controls;
        if (controls.size() < treated + 2) {
            throw new NoSolutionException(
                    "The standard error comes from placebos among the units that are never treated, and "
                            + Phrases.count(controls.size()) + " are too few for "
                            + Phrases.count(treated, "treated unit")
                            + ". It needs two more than are treated. Use did-calibration.");
        }
        boolean all = treated == 1 && controls.size() <= MOST;
        record Placebo(double effect, List<double[]> gaps) {}
        List<Placebo> fits =
                task.inParallel("Fitting placebos", all ? controls.size() : treated == 1 ? MOST : DRAWN, draw -> {
                    List<double[]> rest = new ArrayList<>(controls);
                    if (all) {
                        Collections.swap(rest, 0, draw);
                    } else {
                        Collections.shuffle(
                                rest, new Random(Keys.derive(task.settings().seed(), draw)));
                    }
                    List<Synthetic> fake = new ArrayList<>();
                    int taken = 0;
                    for (Synthetic cohort : cohorts) {
                        fake.add(new Synthetic(
                                cohort.start,
                                rest.subList(taken, taken + cohort.treated.size()),
                                rest.subList(treated, rest.size())));
                        taken += cohort.treated.size();
                    }
                    return new Placebo(
                            Synthetic.average(fake), List.of(fake.get(0).gaps()));
                });
        return new SyntheticSpread(
                Math.sqrt(StatUtils.variance(
                        fits.stream().mapToDouble(Placebo::effect).toArray())),
                controls.size() - 1,
                fits.stream().flatMap(own -> own.gaps.stream()).toList(),
                "the spread of " + Phrases.count(fits.size(), "placebo") + " among the controls");
    }

    /** Leaves out each unit in turn, with the weights fixed. It fails if one control holds all of a cohort's weight. */
    private static Optional<SyntheticSpread> jackknife(List<Synthetic> cohorts, int treated) {
        double estimate = Synthetic.average(cohorts);
        double cells = cohorts.stream().mapToDouble(Synthetic::cells).sum();
        List<double[]> controls = cohorts.get(0).controls;
        double[] moved = new double[controls.size() + treated];
        int next = controls.size();
        for (Synthetic cohort : cohorts) {
            double compared = cohort.change(cohort.observed()) - cohort.effect();
            for (int control = 0; control < controls.size(); control++) {
                double weight = cohort.unitWeights[control];
                moved[control] += cohort.cells()
                        / cells
                        * weight
                        / (1 - weight)
                        * (cohort.change(controls.get(control)) - compared);
            }
            for (double[] path : cohort.treated) {
                moved[next++] = cohort.laterPeriods()
                        * (estimate - cohort.change(path) + compared)
                        / (cells - cohort.laterPeriods());
            }
        }
        double variance = (moved.length - 1.0) / moved.length * StatUtils.sumSq(moved);
        return Optional.of(new SyntheticSpread(
                        Math.sqrt(variance),
                        Math.min(treated, controls.size()) - 1,
                        List.of(),
                        "the jackknife over units"))
                .filter(any -> cohorts.stream().allMatch(cohort -> StatUtils.max(cohort.unitWeights) < 1 - 1e-9));
    }
}
