package org.counterweight.variance;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;

/** What is said of an arm that borrowed its spread. The unit is what was sampled, in the singular. */
record Borrowing(Sides sides, String unit) {
    /** The loans are the estimate's own, and one of any other target. */
    List<String> assumptions(List<Account.Loan> own, Optional<Account.Loan> other) {
        return own.stream()
                .filter(loan -> loan.rates().isPresent())
                .findFirst()
                .map(loan -> "that " + sides.names().get(loan.arm()) + " vary by chance no more than the other " + unit
                        + "s do")
                .or(() -> other.map(loan -> "that, where a quantity rests on one or two " + unit
                        + "s of an arm, they vary by chance no more than the other arm's do"))
                .stream()
                .toList();
    }

    List<Warning> warnings(List<Account.Loan> own) {
        return own.stream()
                .limit(1)
                .map(loan -> new Warning(
                        "few-clusters",
                        (unit.equals("cluster")
                                        ? Phrases.sentence(sides.names().get(loan.arm())) + " lie in only "
                                                + Phrases.count(loan.clusters(), unit)
                                        : Phrases.sentence(sides.names().get(loan.arm())) + " number only "
                                                + loan.clusters())
                                + ", too few to show how much they vary by chance. "
                                + (loan.rates().isPresent()
                                        ? "The interval borrows the spread of the other " + unit
                                                + "s, as a placebo test does. It is too short if these vary more."
                                        : "The others are too few to lend theirs, so there is no standard error, interval or p-value. Only more "
                                                + unit + "s can give one.")))
                .toList();
    }
}
