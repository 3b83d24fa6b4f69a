package org.counterweight.core.spi;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;

/** The options that many moment models share. */
public final class StandardOptions {
    private static final int MAX_DEGREE = 20;
    private static final String SEARCH = "search";

    public static final Option<SieveBasis> BASIS =
            Option.provider("basis", "The functions of each covariate.", SieveBasis.class);

    public static final Option<Integer> DEGREE = Option.integer(
                    "degree", "The highest degree of the terms.", 1, MAX_DEGREE)
            .withDefault("1");

    /** The degree, where the data may choose it; the value is then empty. */
    public static final Option<OptionalInt> DEGREE_OR_AUTO = degreeOrAuto(
                    "degree",
                    "The highest degree of the terms, or auto to let the data choose. A textbook estimator that --estimator names has 1, and the others auto.")
            .withDefault("auto");

    public static final Option<Boolean> INTERACTIONS =
            Option.flag("interactions", "Add all products of covariates up to the degree.");

    public static final Option<DualObjective> OBJECTIVE =
            Option.provider("objective", "The form of the weights.", DualObjective.class);

    /** The rule behind {@code auto}. A model declares it with {@link Option#onlyIf}, for when something is automatic. */
    public static final Option<String> SELECTION = Option.choice(
            "selection",
            "How auto chooses: it searches for terms or, with --basis or --interactions, climbs a ladder by Takeuchi's penalty and BIC."
                    + " The last two are rules that Ai, Huang and Zhang printed.",
            "auto",
            SEARCH,
            "ahz",
            "ahz-preprint");

    /** Makes calibration approximate. Without it, balance is exact. */
    public static final Option<Double> RIDGE = Option.number(
            "ridge",
            "Balance approximately, for when exact balance is impossible. Larger values leave more imbalance; try 0.001.",
            1e-8,
            100);

    /** A known propensity, in place of a fitted one. */
    public static final Option<List<String>> PROPENSITY_COLUMNS =
            Option.columns("propensity-columns", "Columns with the chance of treatment, taken as known.");

    /** The learners of a model that uses {@link CrossFitting}. */
    public static final Option<List<Learner>> LEARNERS =
            Option.providers("learners", "Learners whose cross-fitted predictions to use.", Learner.class);

    public static final Option<Integer> FOLDS = Option.integer("folds", "The number of folds for cross-fitting.", 2, 50)
            .withDefault("5")
            .onlyIf(settings -> settings.find(LEARNERS).isPresent(), "with --learners");

    /** What a model declares to use {@link Task#terms()}. It has main effects if the call names it, and found terms if the product chose it. */
    public static final List<Option<?>> TERMS = terms(settings -> !settings.namesEstimator());

    /** What a model declares to use {@link Task#terms()}, with found terms by default. */
    public static final List<Option<?>> FOUND_TERMS = terms(settings -> true);

    /** What a model declares to use the {@link Calibrator}. */
    public static final List<Option<?>> CALIBRATION = List.of(
            BASIS,
            DEGREE_OR_AUTO,
            INTERACTIONS,
            OBJECTIVE,
            RIDGE,
            SELECTION
                    .withDefaultFrom(StandardOptions::defaultSelection)
                    .onlyIf(settings -> settings.get(DEGREE_OR_AUTO).isEmpty(), "with --degree auto"));

    private StandardOptions() {}

    /** A basis or interactions describe fixed terms, so either one makes the default degree 1. */
    private static List<Option<?>> terms(Predicate<Settings> finds) {
        return List.of(
                BASIS,
                INTERACTIONS,
                DEGREE_OR_AUTO.withDefaultFrom(settings ->
                        finds.test(settings) && defaultSelection(settings).equals(SEARCH) ? "auto" : "1"));
    }

    /** Returns whether the data choose the terms. */
    public static boolean isAutomatic(Settings settings) {
        return settings.isAuto(DEGREE_OR_AUTO);
    }

    /** Returns whether the call names its estimator and leaves no terms to the data. It then gets that estimator as its source defines it. */
    public static boolean isTextbook(Settings settings) {
        return settings.namesEstimator() && !isAutomatic(settings);
    }

    /** Returns whether the {@link Calibrator} searches for its terms under these settings. */
    public static boolean searches(Settings settings) {
        return settings.find(DEGREE_OR_AUTO).filter(OptionalInt::isEmpty).isPresent()
                && settings.find(SELECTION)
                        .map(rule -> rule.equals("auto") ? defaultSelection(settings) : rule)
                        .equals(Optional.of(SEARCH));
    }

    /** A result records every option, the basis too, so it must also record the search for those options to repeat it. */
    public static String defaultSelection(Settings settings) {
        return settings.isGiven(BASIS) || settings.find(INTERACTIONS).orElse(false) ? "auto" : SEARCH;
    }

    /** Returns an option whose value is a degree, or empty for {@code auto}. */
    public static Option<OptionalInt> degreeOrAuto(String name, String help) {
        return Option.of(name, "N|auto", help, OptionalInt.class, text -> {
            if (text.equals("auto")) {
                return OptionalInt.empty();
            }
            if (text.matches("[1-9][0-9]?") && Integer.parseInt(text) <= MAX_DEGREE) {
                return OptionalInt.of(Integer.parseInt(text));
            }
            throw new IllegalArgumentException("Give auto or a whole number from 1 to " + MAX_DEGREE + ".");
        });
    }

    /** Returns {@link #TERMS} and more options. */
    public static List<Option<?>> termsAnd(Option<?>... more) {
        return Stream.concat(TERMS.stream(), Stream.of(more)).toList();
    }
}
