package org.counterweight.variance;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;

/** Lends an arm of one or two clusters the spread of the others, and says so. It serves one fit, whose own target comes first. */
final class Borrowing {
    private final Sides sides;
    private final String unit;
    /** What the fit's own target borrowed, for each set of clusters. Another borrows at those rates if it has no lenders of its own. */
    private final Map<Integer, Account.Loan> own = new TreeMap<>();

    private boolean ownHasSlope;
    private boolean othersBorrowed;

    /** Each target's degrees of freedom, and whether any borrowed. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Settled(double[] freedom, boolean borrowed) {}

    /** The unit is what was sampled, in the singular. */
    Borrowing(Sides sides, String unit) {
        this.sides = sides;
        this.unit = unit;
    }

    /**
     * Adds what some targets must borrow to their covariance.
     *
     * @param headline the position of the fit's own target among them, or -1
     * @param hasSlope for each, whether its masses are true ones
     */
    Settled settle(Gauge.Reading reading, int headline, List<Boolean> hasSlope) {
        double[] freedom = new double[hasSlope.size()];
        Arrays.fill(freedom, reading.mostFreedom());
        boolean borrowed = false;
        for (int way = 0; way < reading.tallies().size() && !reading.byDesign(); way++) {
            Map<Integer, Account.Loan> loans = new TreeMap<>();
            for (int j = 0; j < freedom.length; j++) {
                Account account = reading.tallies().get(way).account(j);
                boolean alike = j != headline && hasSlope.get(j) == ownHasSlope;
                Optional<Account.Loan> loan = account.loan(
                        sides.firstArm(),
                        Optional.ofNullable(own.get(way)).filter(any -> alike).flatMap(Account.Loan::rates));
                freedom[j] =
                        Math.min(freedom[j], loan.map(Account.Loan::freedom).orElseGet(account::freedom));
                if (loan.isPresent()) {
                    loans.put(j, loan.get());
                    othersBorrowed |= loan.get().notable() && loan.get().rates().isPresent();
                    if (j == headline) {
                        own.put(way, loan.get());
                        ownHasSlope = hasSlope.get(j);
                    }
                }
            }
            add(
                    loans,
                    reading.covariance(),
                    Optional.ofNullable(own.get(way))
                            .filter(loan -> loan.clusters() == 1)
                            .isPresent());
            borrowed |= !loans.isEmpty();
        }
        return new Settled(freedom, borrowed);
    }

    /** Where all the loans are for one cluster, they are correlated as the lenders' totals are. Otherwise they are taken as independent. */
    private static void add(Map<Integer, Account.Loan> loans, double[][] covariance, boolean oneCluster) {
        double[] growth = new double[covariance.length];
        loans.forEach((j, loan) -> growth[j] = oneCluster && loan.ownLenders() && covariance[j][j] > 0
                ? Math.sqrt(loan.variance() / covariance[j][j])
                : 0);
        loans.forEach((j, loan) -> loans.keySet()
                .forEach(k ->
                        covariance[j][k] += j.equals(k) ? loan.variance() : growth[j] * growth[k] * covariance[j][k]));
    }

    private Optional<Account.Loan> notable() {
        return own.values().stream()
                .filter(loan -> loan.notable() || loan.rates().isEmpty())
                .findFirst();
    }

    List<String> assumptions() {
        return notable()
                .filter(loan -> loan.rates().isPresent())
                .map(loan ->
                        "that " + sides.name(loan.arm()) + " vary by chance no more than the other " + unit + "s do")
                .or(() -> Optional.of("that, where a quantity rests on one or two " + unit
                                + "s of an arm, they vary by chance no more than the other arm's do")
                        .filter(any -> othersBorrowed))
                .stream()
                .toList();
    }

    List<Warning> warnings() {
        return notable().stream()
                .map(loan -> new Warning(
                        "few-clusters",
                        Phrases.sentence(sides.name(loan.arm()))
                                + (unit.equals("cluster")
                                        ? " lie in only " + Phrases.count(loan.clusters(), unit)
                                        : " number only " + loan.clusters())
                                + ", too few to show how much they vary by chance. "
                                + (loan.rates().isPresent()
                                        ? "The interval borrows the spread of the other " + unit
                                                + "s, as a placebo test does. It is too short if the few vary more than the others."
                                        : "The others are too few to lend theirs, so there is no standard error, interval or p-value. Only more "
                                                + unit + "s can give one.")))
                .toList();
    }
}
