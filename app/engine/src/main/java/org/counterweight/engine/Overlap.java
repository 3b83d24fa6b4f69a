package org.counterweight.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.rows.Summary;

/** Looks for the plainest reason why a model has no solution: a covariate in which the arms do not overlap. */
final class Overlap {
    private Overlap() {}

    static NoSolutionException explain(NoSolutionException failure, SampleTask task) {
        List<Arm> arms = task.findInstrument().orElse(task.treatment()).all();
        List<Covariate> covariates = task.reportedCovariates().stream()
                .filter(covariate -> !covariate.summary().isConstant())
                .toList();
        List<List<Summary>> ranges = arms.stream()
                .map(arm -> task.sample()
                        .where(arm.indicator())
                        .summarise(covariates.stream().map(Covariate::value).toList()))
                .toList();
        List<String> findings = new ArrayList<>();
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
                } else if (own.isConstant() && !next.isConstant()) {
                    boolean level = !covariate.name().equals(covariate.column()) && own.max() == 0;
                    findings.add(
                            covariate.name() + (level ? " never occurs" : " is always " + Phrases.number(own.max()))
                                    + " among " + arms.get(arm).description());
                }
            }
        }
        return findings.isEmpty()
                ? failure
                : new NoSolutionException(failure.getMessage() + " Note that "
                        + Phrases.list(findings.stream().distinct().toList()) + ".");
    }
}
