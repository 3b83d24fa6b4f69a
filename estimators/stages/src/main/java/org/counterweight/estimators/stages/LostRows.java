package org.counterweight.estimators.stages;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.counterweight.core.Input;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Stage;

/**
 * Within each arm, calibrates the rows that have a value to all of that arm's rows, with exponential weights. It does so for the covariates, from the
 * one that is missing least to the one that is missing most, and then for the outcome. Each turn's terms come from the covariates that are complete by then.
 */
public final class LostRows extends NamedProvider implements Stage {

    /** Only so many covariates, those that are missing most, have a turn of their own. The others share the first. */
    private static final int OWN_TURNS = 3;

    public LostRows() {
        super(
                "lost-outcomes",
                "Weights the complete rows to stand for those of their arm that lack the outcome or a covariate.");
    }

    @Override
    public int order() {
        return 20;
    }

    @Override
    public boolean handlesMissing(String policy) {
        return policy.equals("weight");
    }

    @Override
    public List<Input> inputs() {
        return List.of(Input.COVARIATES);
    }

    @Override
    public Input adapt(Input input) {
        return isOutcome(input) || isCovariate(input) ? input.allowingMissing() : input;
    }

    /** What is measured with the outcome, such as whether a time is censored, is lost with it. */
    static boolean isOutcome(Input input) {
        return (input.coding() == Input.Coding.NUMBER || input.coding() == Input.Coding.CODES)
                && !input.equals(Input.TREATMENT);
    }

    private static boolean isCovariate(Input input) {
        return input.coding() == Input.Coding.TERMS && !input.equals(Input.INSTRUMENT);
    }

    /** Some columns, and 1 in the rows that have them all. */
    private record Turn(List<String> columns, Expr seen) {

        static Turn of(List<Covariate> columns, Function<Covariate, Expr> present) {
            return new Turn(
                    columns.stream().map(Covariate::column).toList(),
                    columns.stream().map(present).reduce(Expr.one(), Expr::times));
        }
    }

    @Override
    public Fit fit(Task task, Rest rest) {
        List<Covariate> gaps = columns(task, LostRows::isCovariate).stream()
                .filter(Covariate::isGap)
                .sorted(Comparator.<Covariate>comparingDouble(
                                gap -> (float) gap.summary().mean())
                        .thenComparing(Covariate::name))
                .toList();
        List<Turn> turns = new ArrayList<>();
        int shared = Math.max(1, gaps.size() - OWN_TURNS);
        for (int from = 0, to = shared; to <= gaps.size(); from = to++) {
            turns.add(Turn.of(gaps.subList(from, to), gap -> gap.value().complement()));
        }
        Turn outcome = Turn.of(columns(task, LostRows::isOutcome), Covariate::present);
        Expr covered = turns.stream().map(Turn::seen).reduce(Expr.one(), Expr::times);
        List<Summary> shares = task.sample()
                .withWeight(Expr.one())
                .summarise(List.of(covered, outcome.seen, covered.times(outcome.seen)));
        long[] lost = shares.stream()
                .mapToLong(share ->
                        Math.round((1 - share.mean()) * (double) task.sample().size()))
                .toArray();
        if (lost[2] == 0) {
            return rest.fit().withStatistic("outcomes-lost", 0);
        }
        Set<String> later = new HashSet<>(gaps.stream().map(Covariate::column).toList());
        LossWeights weights = new LossWeights(task);
        for (Turn turn : turns) {
            weights.add(
                    turn.seen,
                    Phrases.list(turn.columns.stream().map(Phrases::quote).toList()),
                    later);
            turn.columns.forEach(later::remove);
        }
        if (lost[2] > lost[0]) {
            weights.add(outcome.seen, "an outcome", later);
        }
        Fit fit = rest.fit(weights.solved())
                .withStatistic("outcomes-lost", (double) lost[1])
                .withNote("Missing values", note(lost, gaps));
        return StageTerms.withEffectiveSize(
                lost[0] == 0 ? fit : fit.withStatistic("covariates-lost", (double) lost[0]),
                weights.solved(),
                "effective-observed",
                "for missing values",
                "Use fewer covariates.");
    }

    private static List<Covariate> columns(Task task, Predicate<Input> kind) {
        return task.inputs().stream()
                .filter(kind)
                .flatMap(input -> task.columns(input).stream())
                .toList();
    }

    private static String note(long[] lost, List<Covariate> gaps) {
        List<String> causes = new ArrayList<>();
        if (lost[1] > 0) {
            causes.add("the outcome is missing in " + Phrases.count(lost[1], "row"));
        }
        if (lost[0] > 0) {
            causes.add(Phrases.count(lost[0], "row") + (lost[0] == 1 ? " has" : " have") + " gaps in "
                    + Phrases.list(gaps.stream().map(Covariate::column).toList()));
        }
        return Phrases.sentence(String.join(", and ", causes))
                + ". Complete rows like them, in the same arm, are weighted to stand for them.";
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of(
                "that, given the arm and the covariates that were seen, whether a value is missing does not depend on that value or on the outcome");
    }
}
