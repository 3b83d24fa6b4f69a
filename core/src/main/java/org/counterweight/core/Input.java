package org.counterweight.core;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A part that columns play in an estimator. Its flag, help, coding and refusals all derive from this declaration. It is
 * immutable, and two with the same id are the same part, however each estimator wants it coded.
 *
 * <pre>{@code
 * Input before = Input.of("before", "The outcome before the treatment.", Input.Coding.NUMBER);
 * Input dose = Input.TREATMENT.codedAs(Input.Coding.NUMBER);
 * }</pre>
 */
public final class Input {
    /** Every estimator has one. */
    public static final Input OUTCOME = of("outcome", "The outcome.", Coding.NUMBER);

    public static final Input TREATMENT = of("treatment", "The treatment.", Coding.ARMS);

    public static final Input COVARIATES = of(
                    "covariates", "The measured confounders. Text becomes indicators.", Coding.TERMS)
            .many()
            .optional();

    public static final Input UNIT =
            of("unit", "The unit that a row of a long table follows through time.", Coding.LABELS);
    public static final Input TIME = of(
            "time",
            "The period of a row of a long table, as a number, a date or a name such as 2010Q2.",
            Coding.PERIODS);
    public static final Input INSTRUMENT = of("instrument", "An instrument with two levels.", Coding.ARMS);

    public static final Input TREATMENT_PROXIES = of(
                    "treatment-proxies",
                    "Proxies of the unmeasured confounder that do not affect the outcome.",
                    Coding.TERMS)
            .many();

    public static final Input OUTCOME_PROXIES = of(
                    "outcome-proxies", "Proxies of it that neither the treatment nor its proxies affect.", Coding.TERMS)
            .many();

    /** How a model sees an input's columns. */
    public enum Coding {
        /** As numbers. Two levels such as yes and no become 1 and 0, and other text is refused. */
        NUMBER,
        /** As a split of the rows by one column's levels. */
        ARMS,
        /** As numbers, with text turned into an indicator for each level but the commonest. */
        TERMS,
        /** As a number that is the same in rows with the same label, and means nothing else. */
        LABELS,

        /** Numbers as they are, or for text a number for each label; see {@code Task.labels}. Yes and no become 1 and 0. */
        CODES,
        /** Plain numbers as they are. Dates, and names such as 2010Q2 or 201002, are counted in periods; see {@code Task.labels}. */
        PERIODS
    }

    private final String id;
    private final String help;
    private final Coding coding;
    private final boolean required;
    private final boolean many;
    private final boolean missingAllowed;
    private final @Nullable Coding otherwise;

    private Input(
            String id,
            String help,
            Coding coding,
            boolean required,
            boolean many,
            boolean missingAllowed,
            @Nullable Coding otherwise) {
        if (coding == Coding.ARMS && (many || missingAllowed)) {
            throw new IllegalArgumentException("The arms of '" + id + "' come from one column without missing values");
        }
        this.id = id;
        this.help = help;
        this.coding = coding;
        this.required = required;
        this.many = many;
        this.missingAllowed = missingAllowed;
        this.otherwise = otherwise;
    }

    /** Returns a required input of one column, in which a missing value costs its row. The id is its flag without the dashes. */
    public static Input of(String id, String help, Coding coding) {
        return new Input(id, help, coding, true, false, false, null);
    }

    public Input codedAs(Coding other) {
        return new Input(id, help, other, required, many, missingAllowed, null);
    }

    /**
     * Returns these arms with a coding for when the data are not one column of two levels: {@code NUMBER} takes an amount, and
     * {@code TERMS} takes any columns. {@link org.counterweight.core.plugin.Settings#coding} says which applied.
     */
    public Input orElse(Coding other) {
        if (coding != Coding.ARMS || (other != Coding.NUMBER && other != Coding.TERMS)) {
            throw new IllegalArgumentException("Only arms can give way, and only to a number or to terms");
        }
        return new Input(id, help, coding, required, many, missingAllowed, other);
    }

    /** Returns the input as {@link #orElse} would have it. */
    public Optional<Input> alternative() {
        return Optional.ofNullable(otherwise)
                .map(other -> new Input(id, help, other, required, isMany(), missingAllowed, null));
    }

    public Input optional() {
        return new Input(id, help, coding, false, many, missingAllowed, otherwise);
    }

    public Input required() {
        return new Input(id, help, coding, true, many, missingAllowed, otherwise);
    }

    /** Returns this input with any number of columns. */
    public Input many() {
        return new Input(id, help, coding, required, true, missingAllowed, otherwise);
    }

    /** Returns this input with its rows kept where it is missing. A number or label is then NaN, and terms gain an indicator. */
    public Input allowingMissing() {
        return new Input(id, help, coding, required, many, true, otherwise);
    }

    public String id() {
        return id;
    }

    public String help() {
        return help;
    }

    public Coding coding() {
        return coding;
    }

    public boolean isRequired() {
        return required;
    }

    public boolean isMany() {
        return many || otherwise == Coding.TERMS;
    }

    public boolean allowsMissing() {
        return missingAllowed;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Input input && id.equals(input.id);
    }

    @Override
    public int hashCode() {
        return id.hashCode();
    }

    @Override
    public String toString() {
        return id;
    }
}
