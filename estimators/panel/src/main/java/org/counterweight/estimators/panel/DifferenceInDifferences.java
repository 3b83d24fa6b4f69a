package org.counterweight.estimators.panel;

import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.Remedy;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/** Callaway and Sant'Anna's comparisons of each cohort's changes with those of untreated units, which are calibrated to it. */
public final class DifferenceInDifferences extends Estimator {
    static final Option<String> CONTROLS = Option.choice(
                    "controls",
                    "The comparison units: those never treated, or also those not yet treated.",
                    "never",
                    "not-yet")
            .withDefault("never");

    public DifferenceInDifferences() {
        super(Declaration.of(
                        "did-calibration",
                        "Staggered difference in differences, with each cohort's comparison units weighted to match it.",
                        new Assumption(
                                "parallel-trends",
                                "that units with the same covariates would have had parallel trends without the treatment"))
                .estimating(Estimand.ATT)
                .followingUnits(History.Need.ANY_PERIODS)
                .taking(StandardOptions.BASIS, StandardOptions.DEGREE_OR_AUTO, StandardOptions.INTERACTIONS, CONTROLS));
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of("that the treatment has no effect before it starts");
    }

    @Override
    public Fit fit(Task task) {
        Panel panel = new Panel(task.history());
        boolean notYet = task.settings().get(CONTROLS).equals("not-yet");
        List<Cohort> cohorts = Cohort.of(panel, notYet);
        if (cohorts.isEmpty()) {
            throw new InputException(
                    "No unit is seen in both its first treated period and the one before, as "
                            + panel.name(IntStream.range(0, panel.units())
                                    .filter(unit -> panel.cohort(unit) != Panel.NEVER)
                                    .findFirst()
                                    .orElseThrow())
                            + " is not. The treatment must be on in the treated periods only, and not in all rows of a treated unit.");
        }
        if (cohorts.stream().noneMatch(cohort -> cohort.periods().anyMatch(period -> period >= cohort.start))) {
            InputException none =
                    new InputException("No comparison units are left for any cohort, such as the one that starts at "
                            + panel.when(cohorts.get(0).start) + ". They must be "
                            + (notYet ? "still untreated then" : "never treated")
                            + ", and seen in that period and the one before.");
            throw notYet || cohorts.size() == 1
                    ? none
                    : none.with(Remedy.of(CONTROLS.name(), "not-yet", "compares each cohort with the later ones"));
        }
        return new EventStudy(task, panel, cohorts, terms(panel.rows(), panel, cohorts)).fit();
    }

    private static Terms terms(Task task, Panel panel, List<Cohort> cohorts) {
        Settings settings = task.settings();
        OptionalInt degree = settings.get(StandardOptions.DEGREE_OR_AUTO);
        if (degree.isPresent() || task.covariates().isEmpty()) {
            return task.sieve().terms(degree.orElse(1), settings.get(StandardOptions.INTERACTIONS));
        }
        if (settings.isGiven(StandardOptions.BASIS) || settings.get(StandardOptions.INTERACTIONS)) {
            throw new InputException(
                            "Without a number for --degree, the terms are found, so --basis and --interactions do not apply.")
                    .with(Remedy.of("degree", "2", "fixes them"));
        }
        return TrendTerms.find(task, panel, cohorts);
    }
}
