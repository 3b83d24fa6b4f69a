package org.counterweight.studies;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Stage;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;

/**
 * One setting of a design, and the estimators to run on its tables.
 *
 * @param design the design's id
 * @param options its options
 * @param rows the rows in each table
 * @param entries the estimators
 */
public record Cell(String design, Flags options, int rows, List<Entry> entries) {
    /**
     * One row of a study's table.
     *
     * @param label what the table calls it
     * @param flags the estimator and its options, which add to the design's roles
     */
    public record Entry(String label, Flags flags) {}

    /** Returns a cell whose entries share options, each taking those that apply to it. No ids means the default estimator. */
    public static Cell of(
            Counterweight engine, String design, Flags options, int rows, List<String> estimators, Flags shared) {
        Simulation simulation = SimulationDesign.configure(design, options.values());
        Map<String, String> roles =
                new LinkedHashMap<>(Flags.parse(simulation.roles()).values());
        if (roles.containsKey("estimand") && shared.values().containsKey("estimand")) {
            throw new InputException("This question fixes its estimand. Leave out --estimand.");
        }
        engine.catalog().all(Stage.class).stream()
                .flatMap(stage -> Stream.concat(
                        stage.options().stream().map(Option::name),
                        stage.inputs().stream().filter(Input::isRequired).map(Input::id)))
                // How censoring is allowed for changes the method, and not the question.
                .filter(name -> shared.values().containsKey(name) && !name.equals("censoring"))
                .findFirst()
                .ifPresent(name -> {
                    throw new InputException(
                            "--" + name
                                    + " changes the question, whose answer the design would then not know. The design clinic has a --question for it.");
                });
        List<String> usual = Stream.ofNullable(roles.remove("estimator")).toList();
        Analysis analysis = new Flags(roles).with(shared).analysis();
        List<Entry> entries = new ArrayList<>();
        engine.applicableOptions(analysis, estimators.isEmpty() ? usual : estimators)
                .forEach((id, taken) -> {
                    Map<String, String> flags = new LinkedHashMap<>(Map.of("estimator", id));
                    shared.values().forEach((name, value) -> {
                        if (taken.contains(name)
                                || Set.of("estimand", "level", "covariates").contains(name)) {
                            flags.put(name, value);
                        }
                    });
                    entries.add(new Entry(id, new Flags(flags)));
                });
        return new Cell(design, options, rows, entries);
    }
}
