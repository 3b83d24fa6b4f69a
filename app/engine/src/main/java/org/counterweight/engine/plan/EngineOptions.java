package org.counterweight.engine.plan;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.VarianceStrategy;
import org.counterweight.core.spi.Variation;

/** The options that the engine adds to every estimator's. */
public final class EngineOptions {
    public static final Option<VarianceStrategy> VARIANCE =
            Option.provider("variance", "How the standard error is computed.", VarianceStrategy.class);

    public static final Option<Boolean> SENSITIVITY =
            Option.flag("sensitivity", "Report how strong an unmeasured confounder would have to be.");

    public static final Option<Double> OUTCOME_SHARE = share(
            "confounding-outcome", "The share of the outcome's residual variance that such a confounder explains.");

    public static final Option<Double> TREATMENT_SHARE =
            share("confounding-treatment", "The share of the true weights' mean square that it accounts for.");

    /** Lets the command line derive flags from these options as from any provider's. */
    public static final Provider DECLARATION = new Declaration(
            "estimators that assume no unmeasured confounding",
            "",
            List.of(SENSITIVITY, OUTCOME_SHARE, TREATMENT_SHARE));

    public static final Option<Integer> RANK = Option.of(
            "rank",
            "[GROUPS]",
            "Estimate the effect in groups of predicted effect, out of fold; five unless a number follows.",
            Integer.class,
            text -> {
                if (text.matches("|true|[2-9]|1[0-9]|20")) {
                    return text.matches("[0-9]+") ? Integer.parseInt(text) : 5;
                }
                throw new IllegalArgumentException("Give a number of groups from 2 to 20.");
            });

    public static final Provider RANKING =
            new Declaration("estimators that give each row an effect", "", List.of(RANK));

    private record Declaration(String id, String summary, List<Option<?>> options) implements Provider {}

    private EngineOptions() {}

    private static Option<Double> share(String name, String help) {
        return Option.number(name, help, 0, 0.99)
                .withDefault("0.03")
                .onlyIf(settings -> settings.find(SENSITIVITY).orElse(false), "with --sensitivity");
    }

    static List<Option<?>> of(MomentModel model, Optional<String> askedVariance) {
        boolean arms = model.inputs().stream()
                .anyMatch(input -> input.equals(Input.TREATMENT) && input.coding() == Input.Coding.ARMS);
        boolean unconfounded = arms && model.assumption().equals(Assumption.UNCONFOUNDED);
        return List.of(
                model.ownVariance()
                        .<Option<?>>map(own -> Option.choice(VARIANCE.name(), "", own))
                        .orElse(askedVariance.map(VARIANCE::withDefault).orElse(VARIANCE)),
                SENSITIVITY.onlyIf(
                        settings -> unconfounded, arms ? "to " + DECLARATION.id() : "to a treatment of two levels"),
                OUTCOME_SHARE,
                TREATMENT_SHARE,
                RANK.onlyIf(
                        settings -> model.variation(settings).contains(Variation.ROW_EFFECTS)
                                && settings.quantity() == Estimand.ATE,
                        "to the ATE of " + RANKING.id()
                                + ", as the default does for a treatment of two levels or with an instrument"));
    }
}
