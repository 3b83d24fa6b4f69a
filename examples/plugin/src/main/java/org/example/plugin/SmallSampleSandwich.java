package org.example.plugin;

import java.util.List;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.result.Inference;
import org.counterweight.core.spi.VarianceStrategy;

/** The sandwich times {@code N / (N - K)}, for N rows and K coefficients. */
public final class SmallSampleSandwich extends NamedProvider implements VarianceStrategy {
    public SmallSampleSandwich() {
        super("small-sample", "The sandwich with a degrees-of-freedom factor.");
    }

    @Override
    public Inference infer(Fit fit, Task task) {
        Solution solution = fit.solution();
        double rows = (double) task.sample().size();
        int coefficients = solution.steps().stream()
                .flatMap(step -> step.parameters().stream())
                .mapToInt(Parameter::size)
                .sum();
        double variance = solution.covariance(List.of(fit.target()))[0][0];
        return Inference.normal(fit.estimate(), Math.sqrt(variance * rows / (rows - coefficients)));
    }
}
