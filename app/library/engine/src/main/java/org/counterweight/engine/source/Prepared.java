package org.counterweight.engine.source;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.plugin.Option;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.Plan;
import org.counterweight.tables.column.ColumnChecks;
import org.counterweight.tables.column.Pipeline;
import org.counterweight.tables.parts.Parts;
import org.counterweight.tables.term.Condition;
import org.counterweight.tables.term.Evaluation;
import org.counterweight.tables.term.Lags;
import org.counterweight.tables.term.Names;
import org.counterweight.tables.term.TermColumns;

/**
 * A table with a column for each of an analysis's terms, on the rows that meet its condition.
 *
 * @param checks of this table's columns, which all the plans of a comparison share
 * @param call the analysis with its families and crossed terms written out
 * @param covariates those terms as they were written
 * @param operands how each column is written inside a larger term
 * @param sourceRows the number of rows before the condition
 * @param design the strata and clusters of all those rows
 * @param coding gives another table the covariates' columns, made by the same terms
 * @param excluded for a condition on one column, gives its name and a few of the values at which the condition is false
 */
public record Prepared(
        Pipeline pipeline,
        ColumnChecks checks,
        AnalysisRequest call,
        List<String> covariates,
        Map<String, String> operands,
        long sourceRows,
        Supplier<Parts> design,
        UnaryOperator<Parts> coding,
        Function<String, List<String>> excluded) {
    public static Prepared of(Parts source, List<Plan> plans, AnalysisRequest given) {
        AnalysisRequest call = given.withInputsAmong(
                plans.stream().flatMap(plan -> plan.inputs().stream()).toList());
        Names names = new Names(source.shape().names());
        long sourceRows = source.count();
        if (sourceRows == 0 && !names.all().isEmpty()) {
            throw new InputException("The table has a header but no rows. Check that the file is whole.");
        }
        List<String> terms = plans.stream()
                .flatMap(plan -> Stream.concat(plan.columns().values().stream(), plan.columns().labels().stream()))
                .toList();
        Pipeline all = Lags.add(
                Pipeline.of(source),
                names,
                Stream.concat(terms.stream(), call.find(Flag.WHERE).stream()).toList(),
                Stream.of(Input.UNIT, plans.get(0).playing(Input.TIME))
                        .flatMap(input -> call.columns(input).stream())
                        .toList());
        Pipeline rows = call.find(Flag.WHERE)
                .map(condition -> Condition.apply(
                        all,
                        names,
                        condition,
                        terms.stream()
                                .flatMap(term -> names.columnsIn(term).stream())
                                .distinct()
                                .toList()))
                .orElse(all);
        TermColumns columns = new TermColumns(rows.parts(), names);
        if (source.isLocal()
                && plans.stream()
                        .allMatch(plan -> plan.maySweep() && !plan.model().sweepsBesideInstrument())) {
            columns.sweepSlopes();
        }
        List<String> singles = Stream.concat(
                        plans.stream()
                                .flatMap(plan -> plan
                                        .columns()
                                        .of(input -> !input.isMany() && input.coding() != Input.Coding.LABELS)
                                        .stream()),
                        call.find(Flag.WEIGHTS).stream())
                .distinct()
                .toList();
        List<String> labels = plans.stream()
                .flatMap(plan -> plan.columns().labels().stream())
                .distinct()
                .toList();
        singles.forEach(columns::add);
        plans.forEach(plan -> plan.amongWords().forEach(columns::add));
        plans.stream()
                .map(plan -> plan.inputs(Input.Coding.PERIODS).stream()
                        .sorted(Comparator.comparing(input -> !input.equals(Input.TIME)))
                        .flatMap(input -> plan.call().columns(input).stream())
                        .toList())
                .filter(times -> !times.isEmpty())
                .distinct()
                .forEach(columns::countPeriods);
        labels.forEach(columns::addLabels);
        // A family leaves out the columns that are named for another part.
        Set<String> spoken = call.inputs().values().stream()
                .flatMap(List::stream)
                .flatMap(term -> names.find(term).stream())
                .collect(Collectors.toSet());
        Set<String> reserved = Stream.of(
                        singles,
                        labels,
                        call.find(Flag.RESERVED).map(Option::split).orElse(List.of()))
                .flatMap(List::stream)
                .flatMap(term -> names.parse(term).columns())
                .collect(Collectors.toSet());
        AnalysisRequest expanded = call;
        for (Input input : plans.stream()
                .flatMap(plan -> plan.inputs().stream())
                .filter(input -> input.isMany() && input.coding() != Input.Coding.LABELS)
                .distinct()
                .toList()) {
            expanded = expanded.withInput(
                    input.id(),
                    columns.expand(call.columns(input), name -> spoken.contains(name) || reserved.contains(name)));
        }
        Map<String, List<String>> lists = new LinkedHashMap<>();
        plans.forEach(plan -> lists.putAll(plan.lists()));
        for (Map.Entry<String, List<String>> list : lists.entrySet()) {
            String written = String.join(",", columns.expand(list.getValue(), reserved::contains));
            expanded = expanded.withOption(list.getKey(), written);
        }
        Pipeline pipeline = rows.then(columns.change());
        return new Prepared(
                pipeline,
                new ColumnChecks(pipeline.parts()),
                expanded,
                call.columns(Input.COVARIATES),
                columns.operands(),
                sourceRows,
                () -> {
                    TermColumns labelled = new TermColumns(source, names);
                    Stream.concat(call.find(Flag.STRATA).stream(), call.clusters().stream())
                            .forEach(labelled::addLabels);
                    return source.map(labelled.change());
                },
                columns.coding(expanded.columns(Input.COVARIATES)),
                text -> Evaluation.excluded(rows.parts(), names.parse(text), text));
    }

    /** Refuses a plan whose columns cannot mean what it takes them to mean. */
    public void check(Plan plan) {
        plan.columns().labels().forEach(pipeline.parts().shape()::column);
        checks.check(plan.columns().values(), plan.call().flags().get(Flag.WEIGHTS));
        plan.columns().numbers().forEach((name, flag) -> checks.requireNumbers(name, "--" + flag));
    }
}
