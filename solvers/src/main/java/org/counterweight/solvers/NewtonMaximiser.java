package org.counterweight.solvers;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Solves independent concave problems side by side, so that they share every pass. A large sample starts from the
 * solutions and Hessians of a thinned one, and a reweighted sample from those of the original.
 */
final class NewtonMaximiser {
    private static final Logger LOG = LoggerFactory.getLogger(NewtonMaximiser.class);

    private static final double TOLERANCE = 1e-10;
    private static final double START_TOLERANCE = 2e-3;
    /** A reweighted sample's tolerance, as a share of the gap that sampling noise makes. */
    private static final double REPLICATE_TOLERANCE = 1e-4;

    private static final int THINNING = 16;
    private static final int THINNED_ROWS_PER_TERM = 100;
    private static final int LEAST_THINNED_ROWS = 2000;

    private NewtonMaximiser() {}

    /** The nearby solutions are those of the same problems under other weights, or none. */
    static List<SolvedStep> solve(
            Sample sample,
            List<Maximisation> problems,
            Coefficients earlier,
            List<SolvedStep> nearby,
            boolean precisely) {
        List<NewtonSearch.Guess> guesses = nearby.isEmpty()
                ? guessFromThinned(sample, problems, earlier)
                : nearby.stream().map(NewtonMaximiser::guessFrom).toList();
        List<NewtonSearch> searches = search(
                sample,
                problems,
                earlier,
                guesses,
                nearby.isEmpty() || precisely ? TOLERANCE : REPLICATE_TOLERANCE / Math.sqrt((double) sample.size()));
        List<SolvedStep> solved = new ArrayList<>();
        Coefficients solution = earlier;
        for (int p = 0; p < problems.size(); p++) {
            Maximisation problem = problems.get(p);
            ConcaveObjective objective = searches.get(p).objective();
            solution = solution.with(problem.parameter(), searches.get(p).coefficients());
            SolvedStep step =
                    SolvedStep.concave(problem, solution, factor -> requireDetermined(factor, objective, problem));
            searches.get(p)
                    .hessian()
                    .ifPresent(hessian -> step.knowing(Map.of(problem.parameter(), hessian.times(-1))));
            solved.add(step);
        }
        return solved;
    }

    private static List<NewtonSearch> search(
            Sample sample,
            List<Maximisation> problems,
            Coefficients earlier,
            List<NewtonSearch.Guess> guesses,
            double tolerance) {
        Batch batch = sample.batch();
        List<NewtonSearch> searches = new ArrayList<>();
        // A replicate stops short of the solution, so it must take the same steps wherever the rows are.
        // A start needs most of its points' Hessians, and the last one for the search that follows.
        boolean eager = tolerance == START_TOLERANCE || (sample.isRemote() && tolerance == TOLERANCE);
        for (int p = 0; p < problems.size(); p++) {
            ConcaveObjective objective = new ConcaveObjective(sample, batch, problems.get(p), earlier);
            searches.add(new NewtonSearch(
                    problems.get(p), objective, tolerance, guesses.isEmpty() ? null : guesses.get(p), eager));
        }
        for (; !searches.stream().allMatch(NewtonSearch::isDone); batch = sample.batch()) {
            List<Runnable> moves = new ArrayList<>();
            for (NewtonSearch search : searches) {
                if (!search.isDone()) {
                    moves.add(search.request(batch));
                }
            }
            moves.forEach(Runnable::run);
        }
        return searches;
    }

    private static NewtonSearch.Guess guessFrom(SolvedStep nearby) {
        OrderedCholesky factor = nearby.negatedJacobianFactor();
        double[] coefficients =
                nearby.coefficients().get(nearby.step().parameters().get(0));
        return new NewtonSearch.Guess(
                coefficients, factor.rank() == coefficients.length ? new Curvature(factor, List.of()) : null);
    }

    /** Returns no guesses if the sample is too small to thin, or if the thinned one has no solution. */
    private static List<NewtonSearch.Guess> guessFromThinned(
            Sample sample, List<Maximisation> problems, Coefficients earlier) {
        int terms = problems.stream()
                .mapToInt(problem -> problem.parameter().size())
                .max()
                .orElseThrow();
        if (sample.size() / THINNING < Math.max(LEAST_THINNED_ROWS, THINNED_ROWS_PER_TERM * terms)) {
            return List.of();
        }
        Sample thinned = sample.thinned(THINNING);
        try {
            List<NewtonSearch> searches =
                    search(thinned, problems, earlier, guessFromThinned(thinned, problems, earlier), START_TOLERANCE);
            List<NewtonSearch.Guess> guesses = new ArrayList<>();
            for (NewtonSearch search : searches) {
                Optional<Curvature> known = search.hessian()
                        .map(search.objective()::factored)
                        .filter(curvature -> curvature.flat().isEmpty());
                guesses.add(new NewtonSearch.Guess(
                        search.coefficients(),
                        known.map(curvature -> curvature.times(THINNING)).orElse(null)));
            }
            return guesses;
        } catch (NoSolutionException thinnedOnly) {
            LOG.debug("No start from a thinned sample: {}", thinnedOnly.getMessage());
            return List.of();
        }
    }

    /** A flat direction is harmless where it belongs to rows whose weights have gone to their bound. */
    private static void requireDetermined(OrderedCholesky factor, ConcaveObjective objective, Maximisation problem) {
        for (int j = 0; j < problem.parameter().size(); j++) {
            if (!factor.keeps(j) && objective.targetVaries(factor.remainderCoefficients(j))) {
                String term = problem.parameter().design().names().get(j);
                throw problem.failure()
                        .because("they say nothing about " + term)
                        .withTerms(List.of(term));
            }
        }
    }
}
