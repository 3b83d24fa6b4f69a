package org.counterweight.estimators.instrument;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.spi.StandardOptions;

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
        return among(
                ladder().filter(rung ->
                                !guarded || rung.size() <= calibration.terms().size())
                        .toList(),
                guarded);
    }

    /**
     * Chooses for the balanced form, among the effect's terms and the richer rungs up to the balance terms. Compliance
     * serves only its precision, so the rungs are scored by least squares and just one is fitted.
     */
    Choice toBalance(OptionalInt degree, Terms effect) {
        if (degree.isPresent()) {
            return fixed(degree.getAsInt());
        }
        if (calibration.findings().isPresent()) {
            return forPrecision(effect);
        }
        Stream<Terms> richer = ladder().filter(rung -> rung.size() > effect.size()
                        && rung.size() <= calibration.terms().size())
                .map(rung -> Nesting.union(task, effect, rung));
        List<Terms> ladder = Stream.concat(Stream.of(effect), richer).toList();
        Expr response = calibration.solution().bind(response());
        Batch batch = task.sample().batch();
        Batch.Total squares = batch.sum(response.squared());
        List<Supplier<Selection.Candidate>> scores = ladder.stream()
                .<Supplier<Selection.Candidate>>map(rung -> {
                    Batch.Total gram = batch.crossProduct(rung.design(), Expr.one(), rung.design());
                    Batch.Total products = batch.sum(response, rung.design());
                    return () -> {
                        double explained = Arrays.stream(
                                        OrderedCholesky.of(gram.matrix(), 1e-11).whiten(products.vector()))
                                .map(part -> part * part)
                                .sum();
                        return new Selection.Candidate(
                                rung.description(),
                                rung.size(),
                                losses(squares.scalar() - explained, rung),
                                Optional.empty());
                    };
                })
                .toList();
        List<Selection.Candidate> candidates =
                scores.stream().map(Supplier::get).toList();
        int chosen = Selection.best(candidates, criterion());
        return new Choice(
                fit(ladder.get(chosen)),
                ladder.get(chosen),
                Optional.of(new Selection("compliance", candidates, chosen)));
    }

    private String criterion() {
        return task.settings().get(StandardOptions.SELECTION).equals("ahz-preprint") ? "mse" : "pmse";
    }

    private Map<String, Double> losses(double squaredError, Terms rung) {
        return Map.of(
                criterion(),
                Selection.penalised(
                        squaredError,
                        criterion().equals("pmse") ? rung.size() : 0,
                        task.sample().size()));
    }

    private Stream<Terms> ladder() {
        return task
                .sieve()
                .ladder(
                        task.settings().get(StandardOptions.INTERACTIONS),
                        task.instrument().smallest())
                .stream();
    }

    Choice fixed(int degree) {
        Terms terms = task.sieve().terms(degree, task.settings().get(StandardOptions.INTERACTIONS));
        return new Choice(fit(terms), terms, Optional.empty());
    }

    /** Fits compliance beside found terms. It only makes the equations efficient, so a line serves, and unlike a tanh it always exists. */
    Choice forPrecision(Terms terms) {
        Compliance compliance = Compliance.linear(task, calibration.solution(), response(), terms.design());
        Selection.Candidate only =
                new Selection.Candidate(terms.description(), terms.size(), Map.of(), Optional.empty());
        return new Choice(compliance, terms, Optional.of(new Selection("compliance", List.of(only), 0)));
    }

    private Choice among(List<Terms> ladder, boolean clearOfZero) {

        List<Compliance> fits = new ArrayList<>();
        List<Selection.Candidate> candidates = new ArrayList<>();
        for (Terms rung : ladder) {
            try {
                Compliance compliance = fit(rung);
                boolean weak = clearOfZero && !fits.isEmpty() && compliance.weakRowsIgnoringClusters() > 0;
                Map<String, Double> losses = losses(
                        task.sample()
                                .sum(compliance
                                        .solution()
                                        .bind(response()
                                                .minus(compliance.value())
                                                .squared())),
                        rung);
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
        int chosen = Selection.best(candidates, criterion());
        return new Choice(
                fits.get(chosen), ladder.get(chosen), Optional.of(new Selection("compliance", candidates, chosen)));
    }

    private Expr response() {
        return task.instrument()
                .sign()
                .times(calibration.weighting().weight())
                .times(Exposure.of(task).value());
    }

    private Compliance fit(Terms terms) {
        return Exposure.of(task).isAmount()
                ? Compliance.linear(task, calibration.solution(), response(), terms.design())
                : Compliance.fit(calibration.solution(), response(), terms.design());
    }
}
