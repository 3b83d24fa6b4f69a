package org.counterweight.variance;

import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;

/** A fit's targets under other weights, to first order and allowing for leverage. It stands in for a replicate that has no solution. */
final class FirstOrder {
    private final Solution solution;
    private final List<Expr> targets;
    private final List<Expr> influences;
    private final AtomicInteger uses = new AtomicInteger();

    FirstOrder(Fit fit) {
        solution = fit.solution();
        targets = fit.targets();
        influences = solution.withLeverage().influence(targets);
    }

    /** Returns the targets with each row's weight multiplied by a factor. */
    double[] under(Expr factor) {
        uses.incrementAndGet();
        Design design = Design.of(Collections.nCopies(targets.size(), ""), influences);
        double[] moves = solution.sample().batch().sum(factor.minus(1), design).vector();
        return IntStream.range(0, moves.length)
                .mapToDouble(j -> solution.value(targets.get(j)) + moves[j])
                .toArray();
    }

    int uses() {
        return uses.get();
    }
}
