package org.counterweight.estimators.instrument;

import java.util.ArrayList;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Fit;
import java.util.List;
import java.util.Map;
import org.counterweight.core.NoSolutionException;
import java.util.Optional;
import java.util.OptionalInt;
import org.counterweight.core.result.Selection;
import org.counterweight.core.spi.StandardOptions;
import java.util.stream.Stream;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
/** Sizes the compliance model, whose response is {@code D (2Z-1) w}. Without a degree, the least penalised squared error wins. */
record ComplianceSelector(Task task, Calibration calibration) {
    record Choice(Compliance compliance, Terms terms, Optional<Selection> selection) {
        Fit addTo(Fit fit) {
            return selection.map(fit::withSelection).orElse(fit).withTerms("compliance", terms);
        }
    }

    /**
     * Chooses for the ratio form. The default rule admits only rungs no higher than the balance terms, and above the
     * lowest, only those on which compliance is clear of zero in every row.
     */
    Choice toDivideBy(OptionalInt degree) {
        if (degree.isPresent()) {
            return fixed(degree.getAsInt());
        }
        boolean guarded = task.settings().get(StandardOptions.SELECTION).equals("auto");
        return among(ladder().filter(rung -> !guarded || rung.size() <= calibration.terms().size()).toList(), guarded);
    }

    /** Chooses for the balanced form, among the effect's terms and the richer rungs up to the balance terms. */
    Choice toBalance(OptionalInt degree, Terms effect) {
        if (degree.isPresent()) {
            return fixed(degree.getAsInt());
        }
        Stream<Terms> richer = ladder().filter(rung -> rung.size() > effect.size() && rung.size() <= calibration.terms().size())
                .map(rung -> Nesting.union(task, rung, effect));
        return among(Stream.concat(Stream.of(effect), richer).toList(), false);
    }

    private Stream<Terms> ladder() {
        return task.sieve().ladder(task.settings().get(StandardOptions.INTERACTIONS), task.instrument().smallest()).stream();
    }

    private Choice fixed(int degree) {
        Terms terms = task.sieve().terms(degree, task.settings().get(StandardOptions.INTERACTIONS));
        return new Choice(fit(terms), terms, Optional.empty());
    }

    private Choice among(List<Terms> ladder, boolean clearOfZero) {
        String criterion = task.settings().get(StandardOptions.SELECTION).equals("ahz-preprint") ? "mse" : "pmse";
        List<Compliance> fits = new ArrayList<>();
        List<Selection.Candidate> candidates = new ArrayList<>();
        for (Terms rung : ladder) {
            try {
                Compliance compliance = fit(rung);
                boolean weak = clearOfZero && !fits.isEmpty() && compliance.weakRowsIgnoringClusters() > 0;
                Map<String, Double> losses =
                        Map.of(criterion, loss(compliance, criterion.equals("pmse") ? rung.size() : 0));
                fits.add(compliance);
                candidates.add(new Selection.Candidate(
                        rung.description(), rung.size(), losses, weak ? Optional.of("weak compliance") : Optional.empty()));
            } catch (NoSolutionException unreachable) {
                if (fits.isEmpty()) {
                    throw unreachable;
                }
                candidates.add(new Selection.Candidate(rung.description(), rung.size(), Map.of(), Optional.of("no solution")));
                break;
            }
        }
        int chosen = Selection.best(candidates, criterion);
        return new Choice(fits.get(chosen), ladder.get(chosen), Optional.of(new Selection("compliance", candidates, chosen)));
    }

    private Expr response() {
        return task.instrument().sign().times(calibration.weighting().weight()).times(task.treatment().indicator());
    }

    private Compliance fit(Terms terms) {
        return Compliance.fit(calibration.solution(), response(), terms.design());
    }

    private double loss(Compliance compliance, int penalisedTerms) {
        double squaredError = task.sample().sum(compliance.solution().bind(response().minus(compliance.value()).squared()));
        return Selection.penalised(squaredError, penalisedTerms, task.sample().size());
    }
}
