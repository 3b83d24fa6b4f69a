package org.counterweight.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.Label;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.TargetEstimate;

/** All of a result's sets in one list, which is what the Python and R packages read. A member says what it is of, so a set holds those of every group, outcome or estimator. */
final class JsonSets {
    private final Map<Label, List<Json>> members = new LinkedHashMap<>();

    private JsonSets() {}

    static List<Json> of(Estimate estimate) {
        return new JsonSets().add(new Attempt.Success(estimate), Map.of()).list();
    }

    static List<Json> of(GroupedEstimate grouped) {
        JsonSets sets = new JsonSets().add(grouped.overall(), Map.of());
        grouped.groups().forEach((group, attempt) -> sets.add(attempt, Map.of("group", group)));
        return sets.list();
    }

    static List<Json> ofEach(String what, Map<String, Attempt> attempts) {
        JsonSets sets = new JsonSets();
        attempts.forEach((name, attempt) -> sets.add(attempt, Map.of(what, name)));
        return sets.list();
    }

    /** A part without an answer has one member among the effects, with its error. The points of a curve are left to {@code curves}. */
    private JsonSets add(Attempt attempt, Map<String, String> whose) {
        if (attempt instanceof Attempt.Failed failed) {
            in(SetEstimate.EFFECTS)
                    .add(Json.object()
                            .put("of", whose)
                            .put("error", failed.error().getMessage()));
            return this;
        }
        Estimate estimate = attempt.orThrow();
        for (SetEstimate set : estimate.sets()) {
            for (TargetEstimate target :
                    set.tabled() || set.plot().isEmpty() ? set.targets() : List.<TargetEstimate>of()) {
                Map<String, String> of = new LinkedHashMap<>(target.of());
                of.putAll(whose);
                in(set.name())
                        .add(JsonReport.target(target)
                                .put("title", target.name().text())
                                .put("of", of)
                                .put(
                                        "confidenceSet",
                                        Optional.of(estimate.confidenceSet())
                                                .filter(any -> target.equals(
                                                        estimate.targets().get(0)))));
            }
        }
        return this;
    }

    private List<Json> in(Label set) {
        return members.computeIfAbsent(
                members.keySet().stream()
                        .filter(known -> known.id().equals(set.id()))
                        .findFirst()
                        .orElse(set),
                any -> new ArrayList<>());
    }

    private List<Json> list() {
        return members.entrySet().stream()
                .map(set -> Json.object()
                        .put("name", set.getKey().id())
                        .put("title", set.getKey().text())
                        .put("members", set.getValue()))
                .toList();
    }
}
