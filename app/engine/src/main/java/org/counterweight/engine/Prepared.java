package org.counterweight.engine;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Role;
import org.counterweight.engine.parts.Job;
import org.counterweight.engine.parts.Parts;

/**
 * A table with a column for each of an analysis's terms, on the rows that meet its condition.
 *
 * @param checks of this table's columns, which all the plans of a comparison share
 * @param analysis the analysis with its families and crossed terms written out
 * @param sourceRows the number of rows before the condition
 */
record Prepared(Stage stage, ColumnChecks checks, Analysis analysis, long sourceRows) {
    static Prepared of(Parts source, Analysis analysis, List<Plan> plans) {
        Analysis.State call = analysis.state();
        Names names = new Names(source.shape().names());
        long sourceRows = source.reduce(Job.count());
        if (sourceRows == 0 && !names.all().isEmpty()) {
            throw new InputException("The table has a header but no rows. Check that the file is whole.");
        }
        Stage rows = call.where == null
                ? Stage.of(source)
                : Condition.apply(
                        Stage.of(source),
                        names,
                        call.where,
                        plans.stream()
                                .flatMap(plan ->
                                        Stream.concat(plan.valueColumns().stream(), plan.labelColumns().stream()))
                                .flatMap(term -> names.columnsIn(term).stream())
                                .distinct()
                                .toList());
        List<String> singles = Stream.of(
                        Stream.of(call.outcome, call.treatment),
                        call.columns(Role.INSTRUMENT).stream(),
                        Stream.ofNullable(call.weights),
                        plans.get(0).labelColumns().stream())
                .flatMap(some -> some)
                .toList();
        TermColumns columns = new TermColumns(rows.parts(), names);
        singles.subList(0, singles.size() - plans.get(0).labelColumns().size()).forEach(columns::add);
        plans.get(0).labelColumns().forEach(columns::addLabels);
        // A family leaves out the columns that are named for another part.
        Set<String> spoken = Stream.concat(
                        singles.stream(), call.roles.values().stream().flatMap(List::stream))
                .flatMap(term -> names.find(term).stream())
                .collect(Collectors.toSet());
        Set<String> reserved =
                singles.stream().flatMap(term -> names.parse(term).columns()).collect(Collectors.toSet());
        Analysis expanded = analysis;
        for (Map.Entry<Role, List<String>> role : call.roles.entrySet()) {
            if (role.getKey() != Role.INSTRUMENT) {
                expanded = expanded.withRole(
                        role.getKey(),
                        columns.expand(role.getValue(), name -> spoken.contains(name) || reserved.contains(name)));
            }
        }
        Map<String, List<String>> lists = new LinkedHashMap<>();
        plans.forEach(plan -> lists.putAll(plan.lists()));
        for (Map.Entry<String, List<String>> list : lists.entrySet()) {
            expanded = expanded.withOption(
                    list.getKey(), String.join(",", columns.expand(list.getValue(), reserved::contains)));
        }
        Stage stage = rows.then(columns.change());
        return new Prepared(stage, new ColumnChecks(stage.parts()), expanded, sourceRows);
    }
}
