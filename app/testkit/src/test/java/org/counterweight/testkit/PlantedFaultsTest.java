package org.counterweight.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ForkJoinTask;
import java.util.function.Function;
import java.util.spi.ToolProvider;
import org.counterweight.core.Assumption;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.expr.RowFunction;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.result.Inference;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.VarianceStrategy;
import org.counterweight.engine.Analysis;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Each check catches a fault of its kind. */
class PlantedFaultsTest {
    private static final class Faulty extends Estimator {
        private final Function<Task, Fit> method;

        Faulty(String id, String summary, Function<Task, Fit> method) {
            super(Declaration.of(id, summary, Assumption.UNCONFOUNDED));
            this.method = method;
        }

        @Override
        public Fit fit(Task task) {
            return method.apply(task);
        }
    }

    private static Contract only(Check check, Provider provider) {
        return Contract.of(provider)
                .except(EnumSet.complementOf(EnumSet.of(check)).toArray(Check[]::new));
    }

    private static Fit mean(Task task, Function<Expr, Expr> residual) {
        Parameter mean = Parameter.scalar("mean");
        return Fit.of(task.solve(Equations.of(mean, residual.apply(mean.index()), Design.CONSTANT)), mean.index());
    }

    /** Inverse probability weighting, with the propensity's index changed and the difference multiplied. */
    private static Fit weighting(Task task, boolean bound, double multiple) {
        Parameter propensity = Parameter.of("propensity", Covariate.mainEffects(task.covariates()));
        Solution first =
                task.solve(Maximisation.logistic(propensity, task.treatment().indicator()));
        Expr logit = bound ? first.bind(propensity.index()) : propensity.index();
        ArmMeans means = ArmMeans.of(
                task.outcome(),
                new Weighting(
                        task.treatment(),
                        logit.times(task.treatment().sign()).negate().exp().plus(1),
                        Optional.empty()));
        return Fit.of(first.then(means.equations()), means.difference().times(multiple));
    }

    private static final class WrongSlope implements RowFunction {
        @Override
        public double at(double[] x) {
            return x[0];
        }

        @Override
        public RowFunction derivative(int position) {
            return x -> 1.3;
        }
    }

    /** The sandwich, with its error multiplied, or without the clusters. */
    private record Variance(String id, String summary, double multiple, boolean clustered) implements VarianceStrategy {
        @Override
        public Inference infer(Fit fit, Task task) {
            Sample sample = clustered ? task.sample() : task.sample().withoutClusters();
            return Inference.normal(
                    fit.estimate(),
                    multiple * Math.sqrt(sample.covariance(fit.solution().influence(List.of(fit.target())))[0][0]));
        }
    }

    private static Provider fault(Check check) {
        Function<Function<Task, Fit>, Provider> model = method -> new Faulty("faulty", "", method);
        return switch (check) {
            case DERIVATIVES ->
                model.apply(task -> mean(task, mean -> task.outcome().value().minus(Expr.of(new WrongSlope(), mean))));
            case EQUATIONS ->
                model.apply(task -> {
                    Parameter root = Parameter.scalar("root");
                    Step none = Equations.of(
                                    root,
                                    root.index()
                                            .minus(task.outcome().value())
                                            .squared()
                                            .plus(1),
                                    Design.CONSTANT)
                            .allowingNoRoot();
                    return Fit.of(task.solve(none), root.index());
                });
            case ROW_ORDER ->
                model.apply(task -> mean(
                        task,
                        mean -> task.outcome()
                                .value()
                                .times(task.row().plus(1).log())
                                .minus(mean)));
            case UNITS ->
                model.apply(task ->
                        mean(task, mean -> task.covariates().get(0).value().minus(mean)));
            case THREADS ->
                model.apply(task -> {
                    double parallel = task.inParallel("", 1, job -> ForkJoinTask.inForkJoinPool() ? 1e-9 : 0)
                            .get(0);
                    return mean(
                            task, mean -> task.outcome().value().plus(parallel).minus(mean));
                });
            case WEIGHTS ->
                model.apply(task -> mean(
                        task,
                        mean -> task.outcome()
                                .value()
                                .minus(mean)
                                .times(task.treatment().indicator())
                                .dividedBy(task.sample().weight())));
            case CLUSTERS -> new Variance("faulty", "", 1, false);
            case VARIANCE -> new Variance("faulty", "", 0.7, true);
            case SERIALISATION ->
                model.apply(task -> mean(
                        task,
                        mean -> Expr.of(
                                        x -> x[0] * task.settings().seed(),
                                        task.outcome().value())
                                .minus(mean)));
            case OUTCOME_ZERO ->
                model.apply(task -> mean(
                        task,
                        mean -> task.outcome()
                                .value()
                                .times(task.treatment().sign())
                                .minus(mean)));
            case RECOVERY -> model.apply(task -> weighting(task, false, -3));
            case REFIT -> model.apply(task -> weighting(task, true, 1));
            case DECLARATION -> throw new IllegalArgumentException("That takes a module");
        };
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "DECLARATION")
    void isCaught(Check check) {
        assertThatThrownBy(only(check, fault(check))::verify)
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining(check + ":");
    }

    @Test
    void theSameEstimatorWithoutAFaultPassesThemAll() {
        Contract.of(new Faulty("sound", "", task -> weighting(task, false, 1))).verify();
    }

    @Test
    void aTableOfOnesOwnNeedsItsAnswer() {
        Contract own = only(Check.RECOVERY, new Faulty("sound", "", task -> weighting(task, false, 1)))
                .on(Fixture.standard(), Analysis.of("y", "t").withCovariates("a", "b"));
        assertThatThrownBy(own::verify).hasMessageContaining("recovering()");
        assertThatThrownBy(own.recovering(0.5)::verify).hasMessageContaining("RECOVERY:");
        own.recovering(Fixture.EFFECT).verify();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            opens p;                                 | no 'provides'
            provides java.lang.Runnable with p.Own;  | 'opens p to com.google.guice'
            """, quoteCharacter = '`')
    void aMissingDeclarationIsCaught(String declared, String message, @TempDir Path folder) throws Exception {
        Path module = Files.writeString(folder.resolve("module-info.java"), "module m { " + declared + " }");
        Path own = Files.writeString(folder.resolve("Own.java"), """
                package p;
                public class Own implements Runnable {
                    @java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) @interface Inject {}
                    @Inject Object collaborator;
                    public void run() {}
                }""");
        Path classes = folder.resolve("classes");
        assertThat(ToolProvider.findFirst("javac")
                        .orElseThrow()
                        .run(System.out, System.err, "-d", classes.toString(), module.toString(), own.toString()))
                .isZero();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {classes.toUri().toURL()})) {
            assertThatThrownBy(() -> Announcement.check(loader.loadClass("p.Own")))
                    .hasMessageContaining(message);
        }
    }
}
