package org.counterweight.studies;

import java.util.List;
import java.util.Map;
import org.counterweight.core.Estimand;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;

/** A strong encouragement whose take-up varies with age and income, and an outcome far from zero. */
final class OfferDesign extends NamedProvider implements SimulationDesign {
    private static final Option<String> SCENARIO = Option.choice(
            "scenario",
            "The scenario; for offer, whether the effect is linear or curves in income.",
            "linear",
            "curved");

    OfferDesign() {
        super(
                "offer",
                "Continuous outcome y, treatment d, a strong instrument z, and covariates age, income and female.",
                SCENARIO);
    }

    @Override
    public Simulation configure(Choices choices) {
        boolean curved = choices.get(SCENARIO).equals("curved");
        return new Simulation(
                summary(),
                0.3,
                "--outcome y --treatment d --instrument z --covariates age,income,female",
                (rows, seed) -> Draws.table(List.of("y", "d", "z", "age", "income", "female"), rows, seed, draws -> {
                    double age = draws.uniform(-1, 1);
                    double income = draws.normal();
                    double female = draws.bernoulli(0.5);
                    double confounder = draws.sign();
                    double z = draws.bernoulli(Draws.expit(-0.2 + 0.6 * age + 0.4 * income));
                    double d = draws.bernoulli(0.12 + z * compliance(age, income, female) + 0.1 * confounder);
                    double y = 10
                            + d * effect(curved, age, income)
                            + 0.3 * age
                            + 0.5 * income
                            - 0.2 * female
                            + 0.2 * confounder
                            + 0.3 * draws.normal();
                    return new double[] {y, d, z, age, income, female};
                }),
                Map.of(Estimand.LATE, late(curved)));
    }

    private static double compliance(double age, double income, double female) {
        return 0.12 + 0.63 * Draws.expit(0.2 + 1.2 * age + 0.8 * income - 0.6 * female);
    }

    private static double effect(boolean curved, double age, double income) {
        return curved ? 0.3 * income * income : 0.3 + 0.3 * age + 0.2 * income;
    }

    /** Returns the mean effect weighted by compliance, by the midpoint rule. */
    private static double late(boolean curved) {
        double effects = 0;
        double compliers = 0;
        for (int a = 0; a < 200; a++) {
            for (int i = -32; i <= 32; i++) {
                double age = (a + 0.5) / 100 - 1;
                double income = i / 4.0;
                double mass = StrictMath.exp(-income * income / 2)
                        * (compliance(age, income, 0) + compliance(age, income, 1));
                effects += mass * effect(curved, age, income);
                compliers += mass;
            }
        }
        return effects / compliers;
    }
}
