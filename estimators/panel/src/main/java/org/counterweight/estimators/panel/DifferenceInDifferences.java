package org.counterweight.estimators.panel;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Quantity.Measure;
import org.counterweight.core.Remedy;
import org.counterweight.core.model.Failure;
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

    /** A cohort with fewer rows than this may lie outside the others by chance, so a regression may stand in for its weights. */
    static final int SMALL = 30;

    public DifferenceInDifferences() {
        super(Declaration.of(
                        "did-calibration",
                        "Staggered difference in differences, with each cohort's comparison units weighted to match it.",
                        new Assumption(
                                "parallel-trends",
                                "that units with the same covariates would have had parallel trends without the treatment"))
                .estimating(Estimand.ATT)
                .from(
                        Input.OUTCOME,
                        Input.TREATMENT.optional(),
                        Input.COVARIATES.allowingMissing(),
                        Input.UNIT.optional(),
                        Input.TIME,
                        Timeline.COHORT)
                .followingUnits(History.Need.PERIODS_OR_SECTIONS)
                .chosenBy(Timeline.COHORT.id())
                .taking(
                        StandardOptions.BASIS,
                        StandardOptions.DEGREE_OR_AUTO,
                        StandardOptions.INTERACTIONS,
                        CONTROLS,
                        Timeline.ANTICIPATION));
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of(noEarlyEffect(settings));
    }

    static String noEarlyEffect(Settings settings) {
        int early = settings.get(Timeline.ANTICIPATION);
        return "that the treatment has no effect "
                + (early == 0 ? "" : "more than " + Phrases.count(early, "period") + " ") + "before it starts";
    }

    @Override
    public Optional<Measure> prepare(Settings settings) {
        Timeline.requireOneTreatment(settings);
        if (settings.coding(Input.UNIT).isEmpty()
                && settings.coding(Timeline.COHORT).isEmpty()) {
            throw new InputException(
                    "did-calibration needs --unit, to tell which rows are treated later. Give it, or give --cohort in place of --treatment.");
        }
        return Optional.empty();
    }

    @Override
    public Fit fit(Task task) {
        boolean notYet = task.settings().get(CONTROLS).equals("not-yet");
        if (!task.followsUnits()) {
            Sections sections = new Sections(task);
            return new SectionEffects(task, sections, notYet, terms(task, sections::findTerms)).fit();
        }
        Panel panel = new Panel(task.history());
        List<Cohort> cohorts = Cohort.of(panel, notYet);
        if (cohorts.isEmpty()) {
            throw noCohort(
                    task.settings(),
                    IntStream.range(0, panel.units())
                            .filter(unit -> panel.start(unit).isPresent())
                            .mapToObj(panel::name)
                            .findFirst());
        }
        if (cohorts.stream().noneMatch(cohort -> cohort.periods().anyMatch(period -> period >= cohort.start.first()))) {
            throw noComparison(
                    panel.timeline, cohorts.stream().map(cohort -> cohort.start).toList(), notYet);
        }
        return new PanelEffects(
                        task, panel, cohorts, terms(panel.rows(), () -> TrendTerms.find(panel.rows(), panel, cohorts)))
                .fit();
    }

    /** The example is a treated unit, if there is any. */
    static InputException noCohort(Settings settings, Optional<String> example) {
        if (settings.get(Timeline.ANTICIPATION) > 0 && example.isPresent()) {
            return new InputException("No treated unit is seen early enough to allow for --anticipation, as "
                    + example.get() + " is not. Allow for fewer periods.");
        }
        return new InputException(
                settings.coding(Timeline.COHORT).isPresent()
                        ? "No value of --cohort lies after the first time and by the last, in a unit that is seen before it. Write it in the same way as --time, with 0 or a blank for never."
                        : "No unit is seen in both its first treated period and the one before, as "
                                + example.orElseThrow()
                                + " is not. The treatment must be on in the treated periods only, and not in all rows of a treated unit.");
    }

    static Failure noMatch(Timeline timeline, Timeline.Start start, String rows) {
        return new Failure(
                        "The " + rows + " cannot be weighted to match the cohort that starts at "
                                + timeline.when(start.time()),
                        "Use fewer covariates, or leave that cohort's units out with --where.")
                .with(Remedy.of(CONTROLS.name(), "not-yet", "adds the later cohorts to them"));
    }

    static InputException noComparison(Timeline timeline, List<Timeline.Start> starts, boolean notYet) {
        InputException none =
                new InputException("No comparison units are left for any cohort, such as the one that starts at "
                        + timeline.when(starts.get(0).time()) + ". They must be "
                        + (notYet ? "still untreated then" : "never treated")
                        + ", and seen in that period and the one before.");
        return notYet || starts.size() == 1
                ? none
                : none.with(Remedy.of(CONTROLS.name(), "not-yet", "compares each cohort with the later ones"));
    }

    private static Terms terms(Task task, Supplier<Terms> found) {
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
        return found.get();
    }
}
