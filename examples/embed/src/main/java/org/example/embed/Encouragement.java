package org.example.embed;

import java.util.Locale;
import java.util.Random;
import org.counterweight.core.Estimand;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Interval;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;

/** Estimates the effect of a course on a score, from a simulated trial in which only the invitation was random. */
public final class Encouragement {
    private Encouragement() {}

    public static void main(String[] arguments) {
        int rows = 5000;
        double[] age = new double[rows];
        double[] invited = new double[rows];
        double[] attended = new double[rows];
        double[] score = new double[rows];
        Random random = new Random(1);
        for (int i = 0; i < rows; i++) {
            double keenness = random.nextGaussian();
            age[i] = 20 + 40 * random.nextDouble();
            invited[i] = random.nextBoolean() ? 1 : 0;
            attended[i] = keenness + 2 * invited[i] > 1 ? 1 : 0;
            score[i] = 2 * attended[i] + 0.05 * age[i] + keenness + random.nextGaussian();
        }

        Table table = Table.empty()
                .with("age", age)
                .with("invited", invited)
                .with("attended", attended)
                .with("score", score);
        Analysis analysis = Analysis.of("score", "attended")
                .withInstrument("invited")
                .withCovariates("age")
                .withEstimand(Estimand.LATE);
        Estimate effect = Counterweight.create().estimate(table, analysis);

        Interval interval = effect.interval(0.95);
        System.out.printf(
                Locale.ROOT,
                "LATE %.2f (%.2f to %.2f); the truth is 2%n",
                effect.value(),
                interval.lower(),
                interval.upper());
        effect.warnings().forEach(warning -> System.out.println(warning.message()));
    }
}
