package org.counterweight.estimators.mediation;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.StandardOptions;

/** Chooses the terms of the covariates with the mediators, and then those of the covariates alone. */
final class PathTerms {
    private PathTerms() {}

    /** The task has the mediators among its covariates. The terms must predict the outcome in each arm, and the arm. */
    static Terms joint(Task task, Arms arms) {
        Settings settings = task.settings();
        if (!StandardOptions.isAutomatic(settings)) {
            return task.sieve().terms(settings.get(StandardOptions.DEGREE), settings.get(StandardOptions.INTERACTIONS));
        }
        if (settings.get(StandardOptions.INTERACTIONS)) {
            throw new InputException(
                    "With --degree auto the terms are found, so --interactions does not apply. Give a number for --degree.");
        }
        return task.find(Search.of(task, Optional.of(arms), Optional.of(arms.control())))
                .terms();
    }

    /** Beyond the usual responses, these must predict what the treated arm's regression gives at the controls' mediators. */
    static Terms baseline(Task task, Terms joint) {
        if (!StandardOptions.isAutomatic(task.settings()) || task.covariates().isEmpty()) {
            return StandardOptions.isAutomatic(task.settings()) ? task.sieve().terms(1, false) : task.terms();
        }
        Arms arms = task.treatment();
        Design design = joint.design();
        Expr treated = arms.indicator();
        Expr predicted = design.combination(task.sample()
                .gram(design, treated, 1e-9)
                .solve(task.sample()
                        .batch()
                        .sum(task.outcome().standardised().when(treated), design)
                        .vector()));
        Search usual = Search.of(task);
        List<Search.Response> responses = new ArrayList<>(usual.responses());
        responses.add(1, Search.Response.of(predicted, treated));
        return task.find(new Search(responses, usual.arms(), usual.focal())).terms();
    }
}
