package org.counterweight.core.plugin;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.jspecify.annotations.Nullable;

/**
 * A typed setting that a {@link Provider} declares. Its name is the command line's flag without the dashes. Providers
 * that declare the same name share the flag, each with a default of its own.
 */
public final class Option<T> {
    private final String name;
    private final String label;
    private final String help;
    private final Kind kind;
    private final Class<?> type;
    private final Function<String, T> parser;
    private @Nullable String defaultText;
    private @Nullable Function<Settings, String> defaultRule;
    private Function<Settings, Optional<String>> objection = settings -> Optional.empty();
    private boolean required;
    private boolean listed = true;
    private List<String> words = List.of();

    /** What an option's text names, where the engine has to look it up. */
    public enum Kind {
        /** A value that the option parses itself. */
        VALUE,
        /** The id of a provider. */
        PROVIDER,
        /** The ids of providers, separated by commas. */
        PROVIDERS,
        /** Numeric columns, separated by commas. A row that lacks one is not used. */
        COLUMNS,
        /** Columns that are coded like covariates, or 1 for the constant, separated by commas. */
        TERMS,
        /** One column that only tells rows apart. A row that lacks it is not used. */
        LABELS,
        /** A second table with the same covariates. */
        TABLE
    }

    private Option(String name, String label, String help, Kind kind, Class<?> type, Function<String, T> parser) {
        this.name = name;
        this.label = label;
        this.help = help;
        this.kind = kind;
        this.type = type;
        this.parser = parser;
    }

    /**
     * Returns an option of any type.
     *
     * @param label stands for the value in help, such as {@code N}. In square brackets, the value may be left out, and is then empty
     * @param parser throws an {@link IllegalArgumentException} whose message says what to give instead
     */
    public static <T> Option<T> of(String name, String label, String help, Class<T> type, Function<String, T> parser) {
        return new Option<>(name, label, help, Kind.VALUE, type, parser);
    }

    /** Returns an option that is off unless it is named. */
    public static Option<Boolean> flag(String name, String help) {
        Option<String> words = choice(name, help, "true", "false");
        return of(name, "", help, Boolean.class, words.parser.andThen(Boolean::valueOf))
                .withDefault("false");
    }

    /** Returns an option whose value is a whole number from {@code min} to {@code max}. */
    public static Option<Integer> integer(String name, String help, int min, int max) {
        return of(name, "N", help, Integer.class, text -> {
            if (text.matches("-?[0-9]{1,9}") && Integer.parseInt(text) >= min && Integer.parseInt(text) <= max) {
                return Integer.valueOf(text);
            }
            throw new IllegalArgumentException("Give a whole number from " + min + " to " + max + ".");
        });
    }

    /** Returns an option whose value is a number from {@code min} to {@code max}. */
    public static Option<Double> number(String name, String help, double min, double max) {
        return of(name, "X", help, Double.class, text -> {
            double value = text.matches("[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?")
                    ? Double.parseDouble(text)
                    : Double.NaN;
            if (value >= min && value <= max) {
                return value;
            }
            throw new IllegalArgumentException(
                    max == Double.MAX_VALUE && min == -max
                            ? "Give a number."
                            : "Give a number from " + Phrases.number(min) + " to " + Phrases.number(max) + ".");
        });
    }

    /** Returns an option whose value is finite numbers, separated by commas. */
    public static Option<List<Double>> numbers(String name, String help) {
        Option<Double> one = number(name, help, -Double.MAX_VALUE, Double.MAX_VALUE);
        return new Option<>(
                name,
                "X,...",
                help,
                Kind.VALUE,
                List.class,
                text -> Stream.of(text.split(",", -1))
                        .map(item -> one.parser.apply(item.strip()))
                        .toList());
    }

    /** Returns an option whose value is one of some words. The first is the default. */
    public static Option<String> choice(String name, String help, String... words) {
        List<String> choices = List.of(words);
        return of(name, String.join("|", choices), help, String.class, text -> {
                    if (choices.contains(text)) {
                        return text;
                    }
                    throw new IllegalArgumentException(Phrases.suggestion(text, choices));
                })
                .withDefault(words[0]);
    }

    /** Returns an option that names an installed provider of a service, whose own options then apply too. */
    public static <P extends Provider> Option<P> provider(String name, String help, Class<P> service) {
        return lookedUp(name, "ID", help, Kind.PROVIDER, service);
    }

    /** Returns an option that names any number of a service's providers, whose own options then apply too. */
    public static <P extends Provider> Option<List<P>> providers(String name, String help, Class<P> service) {
        return lookedUp(name, "ID,...", help, Kind.PROVIDERS, service);
    }

    /** Returns an option that names numeric columns, which the task then offers. */
    public static Option<List<String>> columns(String name, String help) {
        return new Option<>(name, "COL,...", help, Kind.COLUMNS, List.class, Option::split);
    }

    /** Returns an option that names one numeric column. A column that an estimator always needs is better declared as an input. */
    public static Option<List<String>> column(String name, String help) {
        Function<String, List<String>> parser = text -> {
            if (split(text).size() != 1) {
                throw new IllegalArgumentException("Name one column.");
            }
            return split(text);
        };
        return new Option<>(name, "COL", help, Kind.COLUMNS, List.class, parser);
    }

    /** Returns an option that names columns to code like covariates, or 1, which the task then offers. */
    public static Option<List<String>> terms(String name, String help) {
        return new Option<>(name, "COL,...", help, Kind.TERMS, List.class, Option::split);
    }

    /** Returns an option that names a column of labels, by which a procedure can split the rows. */
    public static Option<String> labels(String name, String help) {
        return new Option<>(name, "COL", help, Kind.LABELS, String.class, text -> text);
    }

    /** Returns an option that names a second table with the same covariates, which the task then offers. */
    public static Option<String> table(String name, String help) {
        return new Option<>(name, "FILE", help, Kind.TABLE, String.class, text -> text);
    }

    /** Returns the distinct items of a list. Commas separate them, except inside quotes, backticks, {@code max(...)} or {@code min(...)}. */
    public static List<String> split(String text) {
        List<String> items = new ArrayList<>();
        int start = 0;
        for (int i = 0; i <= text.length(); i++) {
            if (i == text.length() || text.charAt(i) == ',') {
                items.add(text.substring(start, i).strip());
                start = i + 1;
            } else {
                i = text.startsWith("max(", i - 3) || text.startsWith("min(", i - 3)
                        ? closing(text, i)
                        : pastQuote(text, i);
            }
        }
        return items.stream().distinct().toList();
    }

    /** Returns where a quote that opens at a position closes, or else that position. */
    private static int pastQuote(String text, int at) {
        return "`\"'".indexOf(text.charAt(at)) >= 0 && (at == 0 || !Character.isLetterOrDigit(text.charAt(at - 1)))
                ? Math.max(at, text.indexOf(text.charAt(at), at + 1))
                : at;
    }

    /** Returns where a bracket closes or, if it never does, where it opens. */
    private static int closing(String text, int opening) {
        int depth = 0;
        for (int i = opening; i < text.length(); i = pastQuote(text, i) + 1) {
            depth += text.charAt(i) == '(' ? 1 : text.charAt(i) == ')' ? -1 : 0;
            if (depth == 0) {
                return i;
            }
        }
        return opening;
    }

    private static <T> Option<T> lookedUp(String name, String label, String help, Kind kind, Class<?> service) {
        Function<String, T> parser = text -> {
            throw new IllegalStateException("Only the engine can look up --" + name);
        };
        return new Option<>(name, label, help, kind, service, parser);
    }

    /** Returns this option with a default, written as on the command line. */
    public Option<T> withDefault(String text) {
        return copy(text, null, objection);
    }

    /** Returns this option with a default that depends on the options declared before it. Its help should give the rule. */
    public Option<T> withDefaultFrom(Function<Settings, String> rule) {
        return copy(null, rule, objection);
    }

    /** Returns this option, without which the provider cannot run. */
    public Option<T> required() {
        Option<T> copy = copy(null, null, objection);
        copy.required = true;
        return copy;
    }

    private Option<T> copy(
            @Nullable String text,
            @Nullable Function<Settings, String> rule,
            Function<Settings, Optional<String>> condition) {
        Option<T> copy = new Option<>(name, label, help, kind, type, parser);
        copy.defaultText = text;
        copy.defaultRule = rule;
        copy.objection = condition;
        copy.required = required;
        copy.listed = listed;
        copy.words = words;
        return copy;
    }

    /** Returns this option without a flag of its own. A method of the embedding API sets it, and no other option shares its value. */
    public Option<T> unlisted() {
        Option<T> copy = copy(defaultText, defaultRule, objection);
        copy.listed = false;
        return copy;
    }

    /** Returns this option of columns with some words that may stand among them, and are no columns. */
    public Option<T> orWords(String... others) {
        Option<T> copy = copy(defaultText, defaultRule, objection);
        copy.words = List.of(others);
        return copy;
    }

    public List<String> words() {
        return words;
    }

    public boolean isListed() {
        return listed;
    }

    public boolean isRequired() {
        return required;
    }

    /**
     * Returns this option, refused unless a condition holds.
     *
     * @param condition may read the estimand and the options declared before this one
     * @param phrase completes "It applies only", as in "with --degree auto"
     */
    public Option<T> onlyIf(Predicate<Settings> condition, String phrase) {
        return copy(
                defaultText,
                defaultRule,
                settings -> objection
                        .apply(settings)
                        .or(() -> condition.test(settings) ? Optional.empty() : Optional.of(phrase)));
    }

    public String name() {
        return name;
    }

    /** Returns what stands for the value in help; it is empty for a flag. */
    public String label() {
        return label;
    }

    public String help() {
        return help;
    }

    public Kind kind() {
        return kind;
    }

    /** Returns the class of the value or, for providers, their service. */
    public Class<?> type() {
        return type;
    }

    public Optional<String> defaultText() {
        return Optional.ofNullable(defaultText);
    }

    /** Returns the default under some settings, whether it is fixed or follows a rule. */
    public Optional<String> defaultText(Settings settings) {
        return defaultRule == null ? defaultText() : Optional.of(defaultRule.apply(settings));
    }

    /** Returns the phrase of an {@link #onlyIf} condition that these settings fail. */
    public Optional<String> unmetCondition(Settings settings) {
        return objection.apply(settings);
    }

    /**
     * Returns the value that a text stands for.
     *
     * @throws InputException if it stands for none
     */
    public T parse(String text) {
        try {
            return parser.apply(text);
        } catch (IllegalArgumentException wrong) {
            throw new InputException(
                    "--" + name + " cannot be " + Phrases.quote(text) + ". " + wrong.getMessage(), wrong);
        }
    }
}
