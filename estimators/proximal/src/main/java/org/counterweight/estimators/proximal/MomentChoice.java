package org.counterweight.estimators.proximal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Design;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.spi.StandardOptions;

/** The test functions of the efficient bridge: those of a given degree, or the number that Ai and Shan's loss chooses. */
record MomentChoice(Terms tests, Optional<Selection> selection) {
    /** With more covariates than this, products would crowd out the pure powers, so those come first. */
    private static final int FEW_COVARIATES = 2;

    private static final int MAX_EXTRA = 64;
    private static final int ROWS_PER_EXTRA = 20;

    static List<Option<?>> options(Predicate<Settings> applies, String phrase) {
        return List.of(
                StandardOptions.BASIS.onlyIf(applies, phrase),
                StandardOptions.DEGREE_OR_AUTO.onlyIf(applies, phrase),
                StandardOptions.INTERACTIONS
                        .onlyIf(applies, phrase)
                        .onlyIf(
                                settings -> settings.get(StandardOptions.DEGREE_OR_AUTO)
                                        .isPresent(),
                                "with a fixed --degree, as auto adds products itself"));
    }

    static MomentChoice of(Task task, Proxies proxies) {
        OptionalInt degree = task.settings().get(StandardOptions.DEGREE_OR_AUTO);
        if (degree.isEmpty()) {
            Design least = task.sieve().independent("", proxies.leastTests()).design();
            Design all = task.sieve()
                    .independent("", least.with(extraTerms(task, proxies, least)))
                    .design();
            return choose(OutcomeBridge.inOneStep(task, proxies, least), all, least.size());
        }
        if (proxies.isFound()) {
            throw new InputException(
                            "--bridge found searches for its terms, so a fixed --degree does not apply. Leave one of them out.")
                    .with(Remedy.leavingOut(Proxies.BRIDGE.name()));
        }
        boolean products = task.settings().get(StandardOptions.INTERACTIONS);
        Terms basis = task.sieve().terms(degree.getAsInt(), products);
        Design tests = products
                ? basis.design()
                        .times(Design.CONSTANT.with(proxies.treatmentProxies()))
                        .times(Design.CONSTANT.with(proxies.treatment()))
                : proxies.tests(basis.design());
        Terms independent = task.sieve()
                .independent(basis.description() + (products ? ", times proxies and treatment" : ""), tests);
        List<String> aliased = Stream.concat(basis.aliased().stream(), independent.aliased().stream())
                .toList();
        return new MomentChoice(new Terms(independent.description(), independent.design(), aliased), Optional.empty());
    }

    /** Chooses among the leading test functions, of which so many are always taken, on the rows of a preliminary fit. */
    static MomentChoice choose(OutcomeBridge preliminary, Design all, int least) {
        double[] losses = MomentLoss.curve(preliminary.solution().sample(), preliminary, all, least);
        List<Selection.Candidate> candidates = IntStream.range(0, losses.length)
                .mapToObj(k -> new Selection.Candidate(
                        k == 0 ? "the bridge's own" : "up to " + all.names().get(least + k - 1),
                        least + k,
                        Map.of("mse", losses[k]),
                        Optional.empty()))
                .toList();
        int chosen = Selection.best(candidates, "mse");
        return new MomentChoice(
                new Terms(candidates.get(chosen).description(), all.slice(0, least + chosen), List.of()),
                Optional.of(new Selection("moment", candidates, chosen)));
    }

    /**
     * Returns X^2, AX, ZX, X^3, AX^2, ZX^2, AX^3, ZX^3 up to the cap, less what the least tests have already. A kind of product comes whole or not at all, as part of one would be an arbitrary choice among the covariates.
     */
    static Design extraTerms(Task task, Proxies proxies, Design least) {
        Design x = task.sieve().ofDegree(1);
        Design squares = task.sieve().ofDegree(2);
        Design cubes = task.sieve().ofDegree(3);
        Design a = proxies.treatment();
        Design z = Covariate.design(task.columns(Input.TREATMENT_PROXIES).stream()
                .sorted(Comparator.comparing(Covariate::name))
                .toList());
        List<Design> kinds = new ArrayList<>(List.of(
                squares, x.times(a), x.times(z), squares.times(a), squares.times(z), cubes.times(a), cubes.times(z)));
        kinds.add(x.size() > FEW_COVARIATES ? 1 : 3, cubes);
        int cap = (int) Math.min(MAX_EXTRA, task.sample().size() / ROWS_PER_EXTRA);
        Set<String> known = Set.copyOf(least.names());
        Design extra = x.slice(0, 0);
        for (Design kind : kinds) {
            int[] fresh = IntStream.range(0, kind.size())
                    .filter(j -> !known.contains(kind.names().get(j)))
                    .toArray();
            if (extra.size() + fresh.length > cap && !kind.equals(squares) && !kind.equals(cubes)) {
                break;
            }
            for (int j : fresh) {
                extra = extra.with(kind.names().get(j), kind.terms().get(j));
            }
        }
        return extra.slice(0, Math.min(cap, extra.size()));
    }

    Fit addTo(Fit fit) {
        return selection.map(fit::withSelection).orElse(fit).withTerms("moment", tests);
    }
}
