package org.counterweight.studies;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;

/** Patients whose treatment responds to a marker, which responds to the treatment, over five visits. Some are lost. Its size is counted in patients. */
final class VisitsDesign extends NamedProvider implements SimulationDesign {
    private static final int VISITS = 5;
    private static final Option<String> ENDPOINT = Option.choice(
            "endpoint", "What is recorded at each visit: a score, or whether an event has happened.", "score", "event");
    /** Always less never. That of the score is 0.5 + 0.5 (1 + 0.6 + 0.36 + 0.216), and that of the risk was simulated. */
    private static final double OF_SCORE = 1.588;

    private static final double OF_RISK = -0.117;

    VisitsDesign() {
        super(
                "visits",
                "Treatment t, covariates age and marker, and a score or an event, for each id at up to five visits. --rows counts the patients.",
                ENDPOINT);
    }

    @Override
    public Simulation configure(Choices choices) {
        String endpoint = choices.get(ENDPOINT);
        boolean events = endpoint.equals("event");
        return new Simulation(
                summary(),
                events ? OF_RISK : OF_SCORE,
                (events ? "--event event" : "--outcome score")
                        + " --treatment t --covariates age,marker --unit id --time visit --strategies always,never",
                (patients, seed) -> {
                    Draws draws = new Draws(seed);
                    List<double[]> rows = new ArrayList<>();
                    for (int id = 1; id <= patients; id++) {
                        follow(id, events, draws, rows);
                    }
                    Iterator<double[]> next = rows.iterator();
                    return Draws.table(
                            List.of("id", "visit", "t", endpoint, "age", "marker"),
                            rows.size(),
                            seed,
                            unused -> next.next());
                });
    }

    private static void follow(int id, boolean events, Draws draws, List<double[]> rows) {
        double age = draws.normal();
        double frailty = draws.normal();
        double marker = 0;
        double treated = 0;
        boolean seen = true;
        for (int visit = 1; visit <= VISITS && seen; visit++) {
            marker = 0.6 * marker + 0.5 * treated - 0.2 * age - 0.5 * frailty + 0.7 * draws.normal();
            treated = draws.bernoulli(Draws.expit((visit == 1 ? 0 : 4 * treated - 2) - 0.7 * marker + 0.3 * age));
            double result = events
                    ? draws.bernoulli(Draws.expit(-3 - 0.5 * marker - 0.4 * treated + 0.3 * age + 0.5 * frailty))
                    : marker + 0.5 * treated - 0.3 * age - 0.5 * frailty + 0.7 * draws.normal();
            rows.add(new double[] {id, visit, treated, result, age, marker});
            seen = draws.bernoulli(Draws.expit(3 + 0.6 * marker)) == 1 && !(events && result == 1);
        }
    }
}
