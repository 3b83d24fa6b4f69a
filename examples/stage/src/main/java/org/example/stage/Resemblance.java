package org.example.stage;

import java.util.List;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.spi.Stage;

/** Weights each row by its logistic chance p of being of one kind, from {@code sum[(kind - p) u] = 0}. The estimate then describes such rows. */
public final class Resemblance extends NamedProvider implements Stage {
    private static final Input KIND = Input.of("like", "1 in the rows to resemble, and else 0.", Input.Coding.NUMBER);

    public Resemblance() {
        super("resemblance", "Carries the estimate to the rows of one kind.");
    }

    @Override
    public int order() {
        return 35;
    }

    @Override
    public List<Input> inputs() {
        return List.of(KIND, Input.COVARIATES);
    }

    @Override
    public Fit fit(Task task, Rest rest) {
        Covariate kind = task.column(KIND);
        if (kind.summary().min() < 0 || kind.summary().max() > 1) {
            throw new InputException("--like must be 0 or 1. Write a condition, such as age>60.");
        }
        Parameter logit =
                Parameter.of("resemblance", task.sieve().terms(1, false).design());
        Solution solved = task.solve(Maximisation.logistic(logit, kind.value()));
        return rest.fit(new Weights(solved, logit.index().expit(), List.of()))
                .withNote("Population", "rows like those with " + kind.name());
    }
}
