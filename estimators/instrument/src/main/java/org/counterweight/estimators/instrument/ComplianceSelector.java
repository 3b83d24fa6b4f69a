package org.counterweight.estimators.instrument;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.result.Selection;
import org.counterweight.core.spi.StandardOptions;

/** Sizes the compliance model, whose response is {@code D (2Z-1) w}. */
record ComplianceSelector(Task task, Calibration calibration, Expr response) {
    record Choice(Compliance compliance, Terms terms, Optional<Selection> selection) {}

    /**
     * Without a degree, takes the rung with the least penalised squared error. The default rule admits only rungs no
     * higher than the balance terms, and above the lowest, only those on which compliance is clear of zero in every row.
     */
    Choice choose(OptionalInt degree) {
        boolean interactions = task.settings().get(StandardOptions.INTERACTIONS);
        if (degree.isPresent()) {
            Terms terms = task.sieve().terms(degree.getAsInt(), interactions);
            return new Choice(fit(terms), terms, Optional.empty());
        }
        String rule = task.settings().get(StandardOptions.SELECTION);
        boolean guarded = rule.equals("auto");
        String criterion = rule.equals("ahz-preprint") ? "mse" : "pmse";
        List<Terms> ladder = task.sieve().ladder(interactions, task.instrument().smallest()).stream()
                .filter(rung -> !guarded || rung.size() <= calibration.terms().size())
                .toList();
        List<Compliance> fits = new ArrayList<>();
        List<Selection.Candidate> candidates = new ArrayList<>();
        for (Terms rung : ladder) {
            try {
                Compliance compliance = fit(rung);
                boolean weak = guarded && !fits.isEmpty() && compliance.weakRowsIgnoringClusters() > 0;
                Map<String, Double> losses =
                        Map.of(criterion, loss(compliance, criterion.equals("pmse") ? rung.size() : 0));
                fits.add(compliance);
                candidates.add(new Selection.Candidate(
                        rung.description(),
                        rung.size(),
                        losses,
                        weak ? Optional.of("weak compliance") : Optional.empty()));
            } catch (NoSolutionException unreachable) {
                if (fits.isEmpty()) {
                    throw unreachable;
                }
                candidates.add(
                        new Selection.Candidate(rung.description(), rung.size(), Map.of(), Optional.of("no solution")));
                break;
            }
        }
        int chosen = Selection.best(candidates, criterion);
        return new Choice(
                fits.get(chosen), ladder.get(chosen), Optional.of(new Selection("compliance", candidates, chosen)));
    }

    private Compliance fit(Terms terms) {
        return Compliance.fit(calibration.solution(), response, terms.design());
    }

    private double loss(Compliance compliance, int penalisedTerms) {
        double squaredError = task.sample()
                .sum(compliance
                        .solution()
                        .bind(response.minus(compliance.value()).squared()));
        return Selection.penalised(squaredError, penalisedTerms, task.sample().size());
    }
}
