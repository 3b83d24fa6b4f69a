package org.counterweight.studies;

import java.util.List;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;

/** Years of school as an amount, moved by a nearby college and by fees, and confounded by unmeasured ability. */
final class SchoolingDesign extends NamedProvider implements SimulationDesign {
    static final Option<String> QUESTION = Option.choice(
            "question",
            "What is asked; for schooling, of one instrument or of both.",
            "amount",
            "amount-late",
            "instruments");

    SchoolingDesign() {
        super(
                "schooling",
                "Log wage, years of school, the instruments near and fee, and the covariates parents and city.",
                QUESTION);
    }

    @Override
    public Simulation configure(Choices choices) {
        String question = choices.get(QUESTION);
        double variation = question.equals("instruments") ? 0 : 0.05;
        boolean local = question.equals("amount-late");
        // A nearby college adds 2 + parents years, and parents has variance 1/3.
        return new Simulation(
                summary(),
                0.1 + (local ? variation / 6 : 0),
                "--outcome wage --treatment school --covariates parents,city --instrument near"
                        + (question.equals("instruments") ? ",fee" : local ? " --estimand late" : ""),
                (rows, seed) ->
                        Draws.table(List.of("wage", "school", "near", "fee", "parents", "city"), rows, seed, draws -> {
                            double parents = draws.uniform(-1, 1);
                            double city = draws.bernoulli(0.5);
                            double ability = draws.normal();
                            double near = draws.bernoulli(Draws.expit(-0.4 + 0.5 * parents + 0.8 * city));
                            double fee = 5 + city + draws.normal();
                            double school = Math.rint(
                                    14 + near * (2 + parents) - 0.5 * fee + parents + ability + draws.normal());
                            double wage = 5
                                    + (school - 12) * (0.1 + variation * parents)
                                    + 0.2 * parents
                                    + 0.1 * city
                                    + 0.2 * ability
                                    + 0.3 * draws.normal();
                            return new double[] {wage, school, near, fee, parents, city};
                        }));
    }
}
