package org.example.procedure;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.counterweight.core.Assumption;
import org.counterweight.core.Table;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Installation;
import org.junit.jupiter.api.Test;

class LeaveOneOutTest {
    /** A difference of means, so that the test needs no built-in estimator. */
    static final class Plain extends Estimator {
        Plain() {
            super(Declaration.of("plain", "A difference of means.", Assumption.UNCONFOUNDED));
        }

        @Override
        public Fit fit(Task task) {
            ArmMeans means = ArmMeans.of(task.outcome(), new Weighting(task.treatment(), Expr.one(), Optional.empty()));
            return Fit.of(task.solve(means.equations()), means.difference());
        }
    }

    @Test
    void eachRowIsTheEstimateWithoutThatSite() {
        Random random = new Random(1);
        Table table = Table.empty()
                .with("y", random.doubles(120).toArray())
                .with("t", IntStream.range(0, 120).mapToDouble(i -> i % 2).toArray())
                .with("site", IntStream.range(0, 120).mapToDouble(i -> i % 3).toArray());
        Counterweight engine = Counterweight.create(Installation.standard().with(new Plain()));
        Analysis analysis = Analysis.of("y", "t").withEstimator("plain");
        List<TargetEstimate> without = engine.estimate(table, analysis.withOption("leave-out", "site"))
                .set("leave-out")
                .orElseThrow()
                .targets();
        assertEquals(3, without.size());
        for (TargetEstimate row : without) {
            Estimate rest = engine.estimate(
                    table, analysis.withWhere("site != " + row.name().id()));
            assertEquals(rest.value(), row.value(), 1e-12);
            assertEquals(rest.standardError(), row.standardError(), 1e-12);
        }
    }
}
