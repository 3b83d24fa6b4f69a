package org.counterweight.estimators.panel;

import java.util.Optional;
import java.util.function.Function;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Design;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.estimators.panel.Timeline.Start;

/** What is tried in turn to match a panel's cohort: all the terms, then the main effects if the terms were found, and then for a small cohort a regression. */
record Ladder(Task rows, Terms terms, Optional<CohortReport> report) {
    /** A cohort with fewer rows than this may lie outside the others by chance. A larger one differs from them, and no regression can be trusted to bridge that. */
    static final int SMALL = 30;

    <T> T climb(Start start, int size, Function<Design, T> balanced, Function<Design, Optional<T>> regressed) {
        Design design = terms.design();
        while (true) {
            try {
                return balanced.apply(design);
            } catch (NoSolutionException none) {
                Design simplest = StandardOptions.isAutomatic(rows.settings())
                        ? rows.sieve().terms(1, false).design()
                        : design;
                if (simplest.size() >= design.size()) {
                    T found = Optional.of(design)
                            .filter(any -> size < SMALL)
                            .flatMap(regressed)
                            .orElseThrow(() -> none);
                    report.ifPresent(own -> own.regressed(start));
                    return found;
                }
                design = simplest;
                report.ifPresent(own -> own.simplified(start));
            }
        }
    }

    static Failure failure(Timeline timeline, Start start, String rows) {
        return new Failure(
                        "The " + rows + " cannot be weighted to match the cohort that starts at "
                                + timeline.when(start.time()),
                        "Use fewer covariates, or leave that cohort's units out with --where.")
                .with(Remedy.of(DifferenceInDifferences.CONTROLS.name(), "not-yet", "adds the later cohorts to them"));
    }
}
