package org.counterweight.engine.diagnose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.rows.Summary;
import org.counterweight.engine.sample.SampleTask;

/** Looks for the plainest reason why a model has no solution: a covariate in which the arms do not overlap. */
public final class Overlap {
    private Overlap() {}

    public static NoSolutionException explain(NoSolutionException failure, SampleTask task) {
        List<Arm> arms = task.splits().stream().findFirst().map(Arms::all).orElse(List.of());
        List<Covariate> covariates = task.reportedCovariates().stream()
                .filter(covariate -> !covariate.summary().isConstant())
                .toList();
        List<List<Summary>> ranges = arms.stream()
                .map(arm -> task.sample()
                        .where(arm.indicator())
                        .summarise(covariates.stream().map(Covariate::value).toList()))
                .toList();
        List<String> findings = new ArrayList<>();
        Set<String> terms = new LinkedHashSet<>(failure.terms());
        for (int j = 0; j < covariates.size(); j++) {
            Covariate covariate = covariates.get(j);
            for (int arm = 0; arm < arms.size(); arm++) {
                Summary own = ranges.get(arm).get(j);
                Summary next = ranges.get((arm + 1) % arms.size()).get(j);
                if (task.focalArm().equals(Optional.of(arms.get(arm)))) {
                    continue;
                }
                if (own.max() < next.min() || own.min() > next.max()) {
                    findings.add(covariate.name() + " separates the arms");
                    terms.add(covariate.name());
                } else if (own.isConstant() && !next.isConstant()) {
                    boolean level = !covariate.name().equals(covariate.column()) && own.max() == 0;
                    findings.add(
                            covariate.name() + (level ? " never occurs" : " is always " + Phrases.number(own.max()))
                                    + " among " + arms.get(arm).description());
                    terms.add(covariate.name());
                }
            }
        }
        String note = findings.isEmpty()
                ? ""
                : " Note that " + Phrases.list(findings.stream().distinct().toList()) + ".";
        NoSolutionException explained = failure.restated(failure.getMessage() + note, failure.remedies())
                .withTerms(List.copyOf(terms));
        return failure.arm()
                .or(() -> firstNamed(explained.getMessage(), task))
                .map(explained::withArm)
                .orElse(explained);
    }

    /** Models name an arm by its description, so any model's message shows which one is at fault. */
    private static Optional<String> firstNamed(String message, SampleTask task) {
        Map<String, String> arms = new HashMap<>();
        task.splits()
                .forEach(split -> split.all()
                        .forEach(
                                arm -> arms.put(arm.description().substring(1), split.column() + " = " + arm.level())));
        return arms.keySet().stream()
                .filter(message::contains)
                .min(Comparator.<String>comparingInt(message::indexOf)
                        .thenComparing(String::length, Comparator.reverseOrder()))
                .map(arms::get);
    }
}
