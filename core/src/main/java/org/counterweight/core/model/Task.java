package org.counterweight.core.model;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Phrases;
import org.counterweight.core.Quantity;
import org.counterweight.core.Role;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.Sample;

/** What a moment model is given: one sample, the parts that its columns play, and the settings. */
public interface Task {
    /** Returns the rows, with sampling weights scaled to mean 1. */
    Sample sample();

    Settings settings();

    Covariate outcome();

    /** Returns the treatment, for a model that takes it as arms. */
    Arms treatment();

    /** Returns the instrument, for a model that requires one. */
    Arms instrument();

    List<Covariate> covariates();

    /**
     * Returns the columns in a role other than the instrument, coded as numbers.
     *
     * @deprecated Use {@link #columns(Input)}.
     */
    @Deprecated
    List<Covariate> columns(Role role);

    /** Returns an input's columns, coded as the model declared it. There are none if it was not given. */
    default List<Covariate> columns(Input input) {
        throw new UnsupportedOperationException("Only the engine's tasks have inputs");
    }

    /** Returns the inputs that were given, as they are coded. */
    default List<Input> inputs() {
        return List.of();
    }

    /** Returns the covariates together with each text column's reference level, which {@link #covariates} leaves out. */
    default List<Covariate> allCovariates() {
        return covariates();
    }

    /**
     * Reads the table that an option of {@link Option#table} names.
     *
     * @param weights its column of sampling weights
     * @throws org.counterweight.core.InputException if it lacks a covariate, or has a level that the task's sample lacks
     */
    default OtherTable table(Option<String> option, Optional<String> weights) {
        throw new UnsupportedOperationException("Only the engine's tasks have tables");
    }

    /**
     * A second table.
     *
     * @param sample its complete rows, on which the task's covariates can be evaluated
     * @param warnings the doubts about how it was read
     */
    record OtherTable(Sample sample, List<Warning> warnings) {}

    /** Returns the one column of a required input. */
    default Covariate column(Input input) {
        return columns(input).get(0);
    }

    /** Returns the arms of an input, if it is coded as arms and was given. */
    default Optional<Arms> arms(Input input) {
        return Optional.empty();
    }

    /** Returns the sieve on the covariates, in the default basis unless the model declares the {@code basis} option. */
    Sieve sieve();

    /** Returns the terms that {@code basis}, {@code degree} and {@code interactions} ask for. At degree auto, {@link Search#of(Task)} finds them. */
    Terms terms();

    /** Returns the search behind the {@link #terms}, if they were found by one. */
    default Optional<Findings> found() {
        return Optional.empty();
    }

    /** Returns some terms followed by those that a stage wants in every model, or the very same terms if they have those. {@link #terms} has them. */
    default Terms including(Terms terms) {
        return terms;
    }

    /** Returns an option's {@link #columns(Option)} together with each text column's reference level. */
    default List<Covariate> allColumns(Option<List<String>> option) {
        return columns(option);
    }

    /** Returns the covariates that have three levels or more, those with most first. */
    default List<Category> categories() {
        return List.of();
    }

    /** Returns the same task, in which only the rows that meet a condition have weight. What it finds is reported as this one's. */
    default Task where(Expr condition) {
        throw new UnsupportedOperationException("Only the engine's tasks can be narrowed");
    }

    /** Returns the same task without some columns among its covariates. What it finds is not reported. */
    default Task without(Set<String> columns) {
        throw new UnsupportedOperationException("Only the engine's tasks can be narrowed");
    }

    /** Returns how a message names the row with this {@link #row} number, such as "line 12". */
    default String place(double row) {
        return "row " + Phrases.count((long) row + 1);
    }

    /** Returns the label that a value of an input stands for, if that is coded as labels. It may read every row. */
    default String label(Input input, double value) {
        return Phrases.number(value);
    }

    /** Returns the value that each label has, for an input that is coded as {@code CODES}. Plain numbers have none. */
    default Map<String, Double> labels(Input input) {
        return Map.of();
    }

    /** For an input that is a condition on one column, returns that column's name and then a few of the values at which it is false. */
    default List<String> excludedBy(Input input) {
        return List.of();
    }

    /** Returns whether the rows are in this process, as {@link #inMemory} needs. */
    default boolean isLocal() {
        return true;
    }

    /** Returns what the sieve finds for some responses, and has it reported. */
    default Findings find(Search search) {
        return sieve().find(this, search);
    }

    /**
     * Returns what terms should predict in the outcome's place, if a stage summarises the outcome from the weights alone. No regression can
     * then make up for what the weights leave. The first is searched in full, and the others for their few strongest terms.
     */
    default List<Expr> standIns() {
        return List.of();
    }

    /** Returns the columns that an option of {@link Option#columns} or {@link Option#terms} names, coded as numbers. */
    List<Covariate> columns(Option<List<String>> option);

    /** Returns a whole number that tells the rows apart and does not depend on how they are stored: the row of the table. */
    Expr row();

    /**
     * Gives access to rows as arrays, for what passes cannot do.
     *
     * @throws org.counterweight.core.InputException if the rows are on other machines
     */
    InMemory inMemory();

    /** Returns the results of independent jobs, which run on all threads while the user sees their progress. */
    <T> List<T> inParallel(String what, int jobs, IntFunction<T> job);

    /** The same for long jobs of so many steps each. A job is given its number, and what to run after each step, which may cancel it. */
    default <T> List<T> inSteps(String what, int jobs, int steps, BiFunction<Integer, Runnable, T> job) {
        return inParallel(what, jobs, number -> job.apply(number, () -> {}));
    }

    /** Solves steps in order on the sample; see {@link Solution#then}. */
    Solution solve(Step... steps);

    /** Returns a solution whose further steps are solved on this task's rows, though a stage may have reweighted those for the steps so far. */
    default Solution after(Solution earlier) {
        throw new UnsupportedOperationException("Only the engine's tasks have stages");
    }

    /** Returns the arm over which the ATT or ATC averages; it is empty for other estimands. */
    default Optional<Arm> focalArm() {
        Quantity quantity = settings().quantity();
        return arms(Input.TREATMENT)
                .filter(arms -> quantity == Estimand.ATT || quantity == Estimand.ATC)
                .map(arms -> quantity == Estimand.ATT ? arms.treated() : arms.control());
    }
}
