package org.counterweight.estimators.panel;

import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.model.Fit;

/** Counts the units and the changes that a panel's comparisons had to leave out. */
final class PanelLosses {
    /** The share of a unit's comparisons that may be lost without a warning. */
    private static final double LOST = 0.02;
    /** With no more treated units than this, and at least so many periods before them, a synthetic control is worth a mention. */
    private static final int FEW_TREATED = 5;

    private static final int LONG_PAST = 8;

    private PanelLosses() {}

    static Warning early(long count, String example) {
        return new Warning(
                "always-treated",
                Phrases.count(count, "unit") + ", such as " + example
                        + ", had no period before the treatment and so no change to compare. The estimate describes the rest.");
    }

    static Fit addTo(Fit fit, Panel panel, List<Cohort> cohorts) {
        int[] early = IntStream.range(0, panel.units()).filter(panel::isEarly).toArray();
        long lost = cohorts.stream().mapToLong(cohort -> cohort.lost).sum();
        long entered = cohorts.stream().mapToLong(cohort -> cohort.entered).sum();
        long used = cohorts.stream()
                .mapToLong(cohort -> cohort.members.cardinality())
                .sum();
        long unknown = IntStream.range(0, panel.units())
                        .filter(unit -> panel.start(unit).isPresent())
                        .count()
                - early.length
                - used;
        Fit told = fit.withStatistic("units-left-out", (double) (unknown + early.length))
                .withStatistic("changes-lost", (double) lost);
        if (early.length > 0) {
            told = told.withWarning(early(early.length, panel.name(early[0])));
        }
        if (unknown > 0 || (double) lost > LOST * (double) (lost + entered)) {
            told = told.withWarning(new Warning(
                    "unbalanced-panel",
                    "A unit lacks one of a comparison's two periods " + Phrases.count(lost, "time") + " in "
                            + Phrases.count(lost + entered) + ", and is then left out of it."
                            + (unknown == 0
                                    ? ""
                                    : " That leaves out altogether " + Phrases.count(unknown, "treated unit")
                                            + " without a complete row for the period before the start.")
                            + " The estimate is biased if the gaps depend on the outcome's change."));
        }
        return used <= FEW_TREATED && cohorts.get(0).start.first() >= LONG_PAST
                ? told.withNote(
                        "See also",
                        "--estimator synthetic-did, which suits few treated units with a long past, as it weights the others to follow their earlier path")
                : told;
    }
}
