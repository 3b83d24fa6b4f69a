package org.counterweight.estimators.proximal;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.algebra.ChiSquare;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.Sample;

/**
 * The bridge on found terms. Its own terms, with Z for W, identify it. Ai and Shan's further moments gain precision only where the bridge is right, and
 * bias it elsewhere, so they join only if they gain much and Hansen's test lets them.
 */
final class BridgeChoice {

    private static final double SIGNIFICANT = 0.01;

    /** Further moments must cut the standard error to this share. */
    private static final double GAIN = 0.8;

    /** An effect that varies with the proxies may multiply the standard error by this. */
    private static final double COST = 2;

    private final Task task;
    private Proxies proxies;
    private OutcomeBridge own;

    BridgeChoice(Task task, Proxies found) {
        this.task = task;
        proxies = found;
        own = OutcomeBridge.efficient(task, found, found.leastTests());
        if (found.isFound() && !found.areWeak()) {
            tryVarying(found.varyingWithProxies());
        }
    }

    /** Lets the effect vary with the hidden confounder, if the data clearly show that it does. */
    private void tryVarying(Proxies richer) {
        try {
            OutcomeBridge other = OutcomeBridge.efficient(task, richer, richer.leastTests());
            List<Expr> added = IntStream.range(
                            own.coefficients().size(), other.coefficients().size())
                    .mapToObj(other.coefficients()::coefficient)
                    .toList();
            ChiSquare test = ChiSquare.wald(
                    added.stream().mapToDouble(other.solution()::value).toArray(),
                    other.solution().covariance(added));
            if (test.pValue() < SIGNIFICANT && other.standardError() < COST * own.standardError()) {
                proxies = richer;
                own = other;
            }
        } catch (NoSolutionException unidentified) {
            // The proxies do not vary enough within an arm to tell.
        }
    }

    Fit fit() {
        Design least = proxies.leastTests();
        String reason = "would gain too little precision";
        try {
            Optional<MomentChoice> further = proxies.areWeak() ? Optional.empty() : promising(least);
            reason = proxies.areWeak() ? "would hide how weak the proxies are" : reason;
            if (further.isPresent()) {
                OutcomeBridge efficient = OutcomeBridge.efficient(
                        task, proxies, further.get().tests().design());
                if (isRejected(efficient)) {
                    reason = "fail Hansen's test";
                } else if (efficient.standardError() <= GAIN * own.standardError()) {
                    return described(
                            further.get(),
                            efficient,
                            "Its own terms identify it, and "
                                    + Phrases.count(further.get().tests().size() - least.size(), "further moment")
                                    + " cut the standard error from " + Phrases.number(own.standardError()) + ".");
                }
            }
        } catch (NoSolutionException none) {
            reason = "have no solution";
        }
        return described(
                new MomentChoice(new Terms("the bridge's own", least, List.of()), Optional.empty()),
                own,
                "Its own terms identify it, as further moments " + reason + ".");
    }

    /** Returns the further moments that the loss chooses in the searched rows, unless they show there that they cannot gain enough. */
    private Optional<MomentChoice> promising(Design least) {
        Sample searched = proxies.findings().orElseThrow().rows();
        Solution rows = task.solve().resolvedOn(searched);
        Design candidates = least.with(MomentChoice.extraTerms(task, proxies, least));
        OrderedCholesky factor = searched.gram(candidates, Expr.one(), 1e-8);
        Design kept = least.select(factor::keeps);
        OutcomeBridge plain = OutcomeBridge.fit(task, rows, proxies, kept, true);
        return Optional.of(MomentChoice.choose(plain, candidates.select(factor::keeps), kept.size()))
                .filter(choice -> kept.size() == least.size() && choice.tests().size() > least.size())
                .filter(choice -> searched.size() == task.sample().size()
                        || OutcomeBridge.fit(task, rows, proxies, choice.tests().design(), false)
                                        .standardError()
                                <= GAIN * plain.standardError());
    }

    private static boolean isRejected(OutcomeBridge bridge) {
        return bridge.solution().misfits().stream()
                .anyMatch(misfit -> !(misfit.statistics().getOrDefault("hansen-j-p", 1.0) >= SIGNIFICANT));
    }

    private Fit described(MomentChoice moments, OutcomeBridge bridge, String how) {
        return ProximalGmm.described(proxies, moments, bridge)
                .withNote(
                        "Bridge",
                        "On found terms"
                                + (proxies.varying().isEmpty()
                                        ? ""
                                        : ", with an effect that varies with " + Phrases.list(proxies.varying()))
                                + ". " + how);
    }
}
