package org.counterweight.variance;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.RatioTest;
import org.counterweight.core.model.RowLeverage;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Uncertainty;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.IntervalMethod;
import org.counterweight.core.result.Spread;
import org.counterweight.core.rows.Batch;

/** Turns what a {@link Gauge} measures into intervals that hold when few rows, clusters or events carry the answer. */
final class SmallSample implements Uncertainty {
    /** With up to so many instruments, Anderson and Rubin's set is the interval if the effective F is under {@link #WEAK}. */
    private static final int FEW_INSTRUMENTS = 5;

    private static final double WEAK = 10;

    private final Fit fit;
    private final Task task;
    private final Sides sides;
    private final Gauge gauge;
    private final Optional<Risks> risks;
    /** What the fit's own target borrowed, for each set of clusters. Another borrows at those rates if it has no lenders of its own. */
    private final Map<Integer, Account.Loan> ownLoans = new TreeMap<>();

    private boolean ownHasSlope;
    private int loansTaken;
    private Optional<Account.Loan> otherLoan = Optional.empty();
    private final Map<Fit, Optional<RatioTest>> ratioTests = new HashMap<>();

    SmallSample(Fit fit, Task task, Sides sides, Gauge gauge) {
        this.fit = fit;
        this.task = task;
        this.sides = sides;
        this.gauge = gauge;
        risks = Risks.of(fit, task);
    }

    /** Returns what was sampled. */
    static String unit(Fit fit) {
        return fit.solution().sample().cluster().isPresent()
                ? "cluster"
                : fit.units().isPresent() ? "unit" : "row";
    }

    @Override
    public Supplier<Spread> ask(Batch batch, Solution solution, List<Expr> targets) {
        Optional<Risks> needed = risks.filter(own -> targets.stream().anyMatch(own::determine));
        List<Expr> all = Stream.concat(
                        targets.stream(),
                        needed.stream().flatMap(own -> own.formulas().stream()).filter(risk -> !targets.contains(risk)))
                .toList();
        Influences influences = Influences.of(task, sides, solution, all);
        Supplier<Gauge.Reading> asked = gauge.read(batch, solution, all, influences);
        return () -> {
            Gauge.Reading reading = asked.get();
            int earlier = loansTaken;
            double[] freedom = IntStream.range(0, all.size())
                    .mapToDouble(j -> complete(
                            reading,
                            j,
                            all.get(j).equals(fit.target()),
                            influences.known().get(j)))
                    .toArray();

            double[][] covariance = solution.withOutside(reading.covariance(), all);
            double[] values = all.stream().mapToDouble(solution::value).toArray();
            Spread spread = needed.map(own -> withRisks(own, all, targets.size(), reading, values, freedom))
                    .orElseGet(() -> Spread.of(values, covariance, freedom));
            return loansTaken > earlier ? spread.borrowed() : spread;
        };
    }

    /** Adds what a target must borrow to its variance, and returns its degrees of freedom. */
    private double complete(Gauge.Reading reading, int target, boolean own, boolean hasSlope) {
        if (reading.byDesign()) {
            return reading.mostFreedom();
        }
        double freedom = reading.mostFreedom();
        if (fit.solution().sample().cluster().isEmpty() && fit.leverage().isPresent()) {
            freedom = Math.min(freedom, (double) Math.max(
                    1, fit.solution().sample().size() - fit.leverage().get().rank()));
        }
        for (int way = 0; way < reading.tallies().size(); way++) {
            Account account = reading.tallies().get(way).account(target);
            Optional<Account.Loan> loan = account.loan(
                    sides.firstArm(),
                    Optional.ofNullable(ownLoans.get(way))
                            .filter(any -> !own && hasSlope == ownHasSlope)
                            .flatMap(Account.Loan::rates));
            freedom = Math.min(
                    freedom,
                    loan.map(taken -> taken.rates().map(Account.Rates::freedom).orElse(Double.NaN))
                            .orElseGet(account::freedom));
            if (loan.isPresent()) {
                loansTaken++;
                reading.covariance()[target][target] += loan.get().variance();
                if (own) {
                    ownLoans.put(way, loan.get());
                    ownHasSlope = hasSlope;
                } else if (loan.get().notable() && loan.get().rates().isPresent()) {
                    otherLoan = loan;
                }
            }
        }
        return freedom;
    }

    /** Returns the spread of so many of some targets, among which are the risks. */
    private static Spread withRisks(
            Risks risks, List<Expr> all, int shown, Gauge.Reading reading, double[] values, double[] freedom) {
        double[][] covariance = reading.covariance();
        int[] at = risks.formulas().stream().mapToInt(all::indexOf).toArray();
        double[] masses = Arrays.stream(at)
                .mapToDouble(j -> reading.tallies().get(0).account(j).mass())
                .toArray();
        if (Arrays.stream(masses).anyMatch(mass -> !(mass > 0))
                || Arrays.stream(at).anyMatch(j -> Double.isNaN(freedom[j]))) {
            return Spread.of(values, covariance, freedom).slice(0, shown);
        }
        int[] determined = IntStream.range(0, all.size())
                .filter(j -> risks.determine(all.get(j)))
                .toArray();
        for (int r = 0; r < at.length && !reading.byDesign(); r++) {
            int risk = r;
            double lacking = risks.shortfall(risk, masses[risk], covariance[at[risk]][at[risk]]);
            double[] slopes = Arrays.stream(determined)
                    .mapToDouble(j -> lacking > 0 ? risks.slope(all.get(j), risk) : 0)
                    .toArray();
            for (int j = 0; j < slopes.length; j++) {
                for (int k = 0; k < slopes.length; k++) {
                    covariance[determined[j]][determined[k]] += lacking * slopes[j] * slopes[k];
                }
            }
        }
        double[][] ofRisks = Arrays.stream(at)
                .mapToObj(j ->
                        Arrays.stream(at).mapToDouble(k -> covariance[j][k]).toArray())
                .toArray(double[][]::new);
        List<ScoreInference.Chance> chances = risks.chances(
                masses, Arrays.stream(at).mapToDouble(j -> covariance[j][j]).toArray());
        Spread wald = Spread.of(values, covariance, freedom).slice(0, shown);
        Spread spread = wald;
        for (int j : Arrays.stream(determined).filter(own -> own < shown).toArray()) {
            Expr target = all.get(j);
            spread = spread.with(
                    j,
                    scale -> new ScoreInference(
                            wald.inference(j, scale),
                            scale == Scale.RATIO ? target.log() : target,
                            scale == Scale.RATIO ? Math.log(values[j]) : values[j],
                            risks,
                            chances,
                            ofRisks));
        }
        return spread;
    }

    @Override
    public Optional<RatioTest> ratioTest(Fit own) {
        return ratioTests.computeIfAbsent(own, same -> RatioTest.of(same, this));
    }

    @Override
    public Inference headline(Spread targets) {
        Inference own = targets.inference(0, Scale.DIFFERENCE);
        Inference inference = own.method() == IntervalMethod.WALD ? widened(inverted(own)) : own;
        List<Account.Loan> loans = ownLoans.values().stream()
                .filter(loan -> loan.notable() || loan.rates().isEmpty())
                .toList();
        Borrowing borrowing = new Borrowing(sides, unit(fit));
        return new Headline(
                inference,
                targets,
                borrowing.assumptions(loans, otherLoan),
                borrowing.warnings(loans),
                answers(inference, !loans.isEmpty()),
                Arrays.stream(gauge.replicates(fit.solution(), List.of(fit.target())))
                        .map(change -> change[0])
                        .toList());
    }

    /** Returns Anderson and Rubin's inference in place of Wald's, where the estimate is one instrument's ratio or a few instruments are weak. */
    private Inference inverted(Inference wald) {
        int ratios = fit.sets(TargetSet.Use.RATIO).size();
        boolean weak = ratios <= FEW_INSTRUMENTS && fit.statistics().getOrDefault("effective-f", WEAK) < WEAK;
        return (ratios == 1 || weak ? ratioTest(fit) : Optional.<RatioTest>empty())
                .filter(test -> !Double.isNaN(test.degreesOfFreedom()))
                .<Inference>map(test -> new Inversion(test, wald))
                .orElse(wald);
    }

    /** Allows for an arm with few events, where the fit names no risks. Their limits stand alone unless the estimate has errors that they miss. */
    private Inference widened(Inference inference) {
        return (risks.isEmpty() ? ImpliedRisks.of(fit, task) : Optional.<Fit>empty())
                .map(implied -> new Corrected().infer(implied, task))
                .filter(score -> score.method() == IntervalMethod.SCORE)
                .map(score -> inference.method() == IntervalMethod.WALD
                                && inference.standardError() <= 1.05 * score.standardError()
                        ? score
                        : new Wider(inference, score))
                .orElse(inference);
    }

    /** Returns the codes of the warnings whose cause the interval allows for, or that its own warning says better. */
    private Set<String> answers(Inference inference, boolean borrowed) {
        Map<String, Boolean> answered = Map.of(
                "small-cohort",
                true,
                "small-arm",
                borrowed,
                "few-events",
                inference.method() == IntervalMethod.SCORE,
                "many-terms",
                fit.leverage().flatMap(RowLeverage::ofTerms).isPresent());
        return answered.keySet().stream()
                .filter(code -> answered.getOrDefault(code, false))
                .collect(Collectors.toSet());
    }
}
