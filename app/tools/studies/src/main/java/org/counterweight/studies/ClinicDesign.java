package org.counterweight.studies;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Inference;

/** Patients with an outcome of every kind, of whom each further question can be asked. Only overlap and the sampling design change the table. */
final class ClinicDesign extends NamedProvider implements SimulationDesign {
    static final Option<String> QUESTION = Option.choice(
            "question",
            "What is asked; for clinic, which outcome, population or sampling design.",
            "ratio",
            "odds-ratio",
            "overlap",
            "trim",
            "dose",
            "target-means",
            "target",
            "lost-outcomes",
            "risk",
            "restricted-mean",
            "hazard-ratio",
            "strata",
            "two-way");
    private static final Option<String> PATIENTS = Option.choice(
            "patients",
            "Who is drawn; the older are five years older, and are the target population.",
            "usual",
            "older");

    private static final List<String> COLUMNS = List.of(
            "t",
            "age",
            "score",
            "y",
            "reported",
            "sick",
            "dose",
            "response",
            "weeks",
            "died",
            "site",
            "stratum",
            "wave");
    private static final int SITES = 100;
    private static final int STRATA = 10;
    private static final int WAVES = 50;
    private static final double OLDER = 0.5;
    private static final double HORIZON = 52;
    private static final double HAZARD = 0.015;
    private static final double HAZARD_RATIO = 0.7;

    ClinicDesign() {
        super(
                "clinic",
                "Treatment t and covariates age and score; outcomes y, reported (y with gaps), sick, and weeks until died; a dose with its response; site, stratum and wave.",
                QUESTION,
                PATIENTS);
    }

    @Override
    public Simulation configure(Choices choices) {
        String question = choices.get(QUESTION);
        double shift = choices.get(PATIENTS).equals("older") ? OLDER : 0;
        double selection = question.equals("overlap") || question.equals("trim") ? 3 : 1;
        DoubleBinaryOperator propensity = (age, score) -> Draws.expit(selection * (-0.2 + 0.6 * age - 0.4 * score));
        DoubleBinaryOperator everyone = (age, score) -> 1;
        DoubleBinaryOperator effect = (age, score) -> effect(age);
        double treated = mean((age, score) -> risk(1, age, score), everyone, shift);
        double control = mean((age, score) -> risk(0, age, score), everyone, shift);
        if (shift != 0 && List.of("risk", "restricted-mean", "hazard-ratio").contains(question)) {
            throw new InputException("The answer to --question " + question
                    + " is known only for the usual patients. Leave out --patients.");
        }
        String times = "--outcome weeks --event died ";
        Map.Entry<String, Double> asked = switch (question) {
            case "ratio" -> Map.entry("--outcome sick --scale ratio", treated / control);
            case "odds-ratio" ->
                Map.entry("--outcome sick --scale odds-ratio", treated / (1 - treated) / (control / (1 - control)));
            case "overlap" ->
                Map.entry(
                        "--estimand ato",
                        mean(
                                effect,
                                (age, score) -> propensity.applyAsDouble(age, score)
                                        * (1 - propensity.applyAsDouble(age, score)),
                                shift));
            case "trim" ->
                Map.entry(
                        "--trim 0.1",
                        mean(
                                effect,
                                (age, score) -> Math.abs(propensity.applyAsDouble(age, score) - 0.5) <= 0.4 ? 1 : 0,
                                shift));
            case "dose" -> Map.entry("--outcome response --treatment dose --estimator dose-response", 0.5);
            case "target-means" -> Map.entry("--target-means age=65", effect(OLDER));
            case "target" -> Map.entry("", effect(OLDER));
            case "lost-outcomes" -> Map.entry("--outcome reported --missing weight", effect(shift));
            case "risk" -> Map.entry(times + "--horizon 52", survival(1) - survival(HAZARD_RATIO));
            case "restricted-mean" ->
                Map.entry(
                        times + "--horizon 52 --summary restricted-mean",
                        ((1 - survival(HAZARD_RATIO)) / HAZARD_RATIO - (1 - survival(1))) / HAZARD);
            case "hazard-ratio" -> Map.entry(times + "--summary hazard-ratio", HAZARD_RATIO);
            case "strata" -> Map.entry("--cluster site --strata stratum", effect(shift));
            default -> Map.entry("--cluster site,wave", effect(shift));
        };
        return new Simulation(
                summary(),
                asked.getValue(),
                "--outcome y --treatment t --covariates age,score " + asked.getKey(),
                (rows, seed) -> draw(question, propensity, shift, rows, seed),
                Map.of(),
                question.equals("target")
                        ? Map.of("target", (rows, seed) -> draw(question, propensity, OLDER, rows / 4, seed))
                        : Map.of());
    }

    private static Table draw(String question, DoubleBinaryOperator propensity, double shift, int rows, long seed) {
        Draws shared = new Draws(~seed);
        double[] ofSite = DoubleStream.generate(shared::normal).limit(SITES).toArray();
        double[] ofWave = DoubleStream.generate(shared::normal).limit(WAVES).toArray();
        AtomicInteger row = new AtomicInteger();
        return Draws.table(COLUMNS, rows, seed, draws -> {
            int site = row.get() % SITES;
            int wave = (site + row.getAndIncrement() / SITES) % WAVES;
            int stratum = site % STRATA;
            double age = shift + draws.normal();
            double score = draws.normal();
            double t = draws.bernoulli(propensity.applyAsDouble(age, score));
            double local = question.equals("strata")
                    ? 0.5 * ofSite[site] + 0.3 * (stratum - (STRATA - 1) / 2.0)
                    : question.equals("two-way") ? 0.5 * (ofSite[site] + ofWave[wave]) : 0;
            double y = 10 + t * (effect(age) + local) + age + 0.5 * score + draws.normal();
            double reported = draws.bernoulli(Draws.expit(-1.2 + t * (0.4 + 0.8 * age))) == 1 ? Double.NaN : y;
            double sick = draws.bernoulli(risk(t, age, score));
            double dose = 5 + 0.3 * age + 0.2 * score + draws.normal();
            double response = 2 + 0.5 * dose + age + 0.5 * score + draws.normal();
            // Frailty is standard normal, so each arm's times are exponential in the whole population.
            double frailty = 0.48 * age + 0.36 * score + 0.8 * draws.normal();
            double tail = Inference.normal(frailty, 1).pValue() / 2;
            double death = -StrictMath.log(frailty > 0 ? 1 - tail : tail) / (HAZARD * (t == 1 ? HAZARD_RATIO : 1));
            double leaving = draws.uniform(20, 150);
            return new double[] {
                t,
                60 + 10 * age,
                score,
                y,
                reported,
                sick,
                dose,
                response,
                Math.min(death, leaving),
                death <= leaving ? 1 : 0,
                site,
                stratum,
                wave
            };
        });
    }

    private static double effect(double age) {
        return 1 + 0.5 * age;
    }

    private static double risk(double t, double age, double score) {
        return Draws.expit(-0.8 - 0.6 * t + 0.6 * age + 0.5 * score);
    }

    private static double survival(double ratio) {
        return StrictMath.exp(-HAZARD * ratio * HORIZON);
    }

    /** Returns a weighted mean over the standardised covariates, by the midpoint rule. */
    private static double mean(DoubleBinaryOperator value, DoubleBinaryOperator weight, double shift) {
        double sum = 0;
        double total = 0;
        for (int a = -150; a < 150; a++) {
            for (int s = -150; s < 150; s++) {
                double age = (a + 0.5) / 25;
                double score = (s + 0.5) / 25;
                double mass =
                        StrictMath.exp(-(age * age + score * score) / 2) * weight.applyAsDouble(age + shift, score);
                sum += mass * value.applyAsDouble(age + shift, score);
                total += mass;
            }
        }
        return sum / total;
    }
}
