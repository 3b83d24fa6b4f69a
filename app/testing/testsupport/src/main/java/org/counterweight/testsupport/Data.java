package org.counterweight.testsupport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Remedy;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Installation;
import org.counterweight.engine.Missing;

/** A random table that tests can change column by column. */
public final class Data {
    public static final Counterweight ENGINE =
            Counterweight.create(Installation.standard().withFlagNames());

    /** The tables that several modules' tests read. */
    public static final Path FIXTURES = root().resolve("app/testing/acceptance/src/test/resources");

    /** Each remedy is followed once for each kind of call, however many samples a study draws. */
    private static final Set<String> FOLLOWED = ConcurrentHashMap.newKeySet();

    private static final int LONG_WORK = 200;
    private static final int FOLLOWED_ROWS = 6000;

    public final Map<String, double[]> columns = new LinkedHashMap<>();
    public final Random random;
    public final int rows;

    public Data(int rows, long seed) {
        this.rows = rows;
        random = new Random(new SplittableRandom(seed).nextLong());
    }

    /** Covariates a, b and c, an instrument z with treatment t, an outcome y, weights s, clusters g, and proxies v and w. */
    public static Data confounded(int rows, long seed) {
        Data data = new Data(rows, seed);
        Random random = data.random;
        double[] a = data.put("a", i -> random.nextDouble() * 2 - 1);
        double[] b = data.put("b", i -> Math.exp(0.3 * random.nextGaussian()) + 0.3 * a[i]);
        double[] c = data.put("c", i -> data.coin(0));
        double[] z = data.put("z", i -> data.coin(0.5 * a[i] + a[i] * a[i] - 0.4 * c[i] - 0.2));
        double[] t = data.put("t", i -> data.coin(-1.2 + 2.2 * z[i] + 0.3 * b[i]));
        data.put("y", i -> t[i] * (1 + a[i]) + 2 * a[i] * a[i] + b[i] * c[i] + random.nextGaussian());
        data.put("s", i -> 0.5 + 2 * random.nextDouble());
        data.put("g", i -> random.nextInt(40));
        double[] hidden = data.put("hidden", i -> random.nextGaussian());
        data.put("v", i -> hidden[i] + 0.5 * random.nextGaussian() + 0.3 * t[i]);
        data.put("w", i -> hidden[i] + 0.5 * random.nextGaussian() + a[i]);
        return data;
    }

    public double coin(double logOdds) {
        return random.nextDouble() < 1 / (1 + Math.exp(-logOdds)) ? 1 : 0;
    }

    public double[] put(String name, IntToDoubleFunction value) {
        double[] values = IntStream.range(0, rows).mapToDouble(value).toArray();
        columns.put(name, values);
        return values;
    }

    public double[] get(String name) {
        return Objects.requireNonNull(columns.get(name));
    }

    public Data change(String name, DoubleUnaryOperator change) {
        double[] old = get(name);
        put(name, i -> change.applyAsDouble(old[i]));
        return this;
    }

    public Data select(int[] order) {
        Data selected = new Data(order.length, 0);
        columns.forEach((name, values) -> selected.put(name, i -> values[order[i]]));
        return selected;
    }

    public Table table() {
        Table table = Table.empty();
        for (Map.Entry<String, double[]> column : columns.entrySet()) {
            table = table.with(column.getKey(), column.getValue());
        }
        return table;
    }

    public Estimate estimate(Analysis analysis) {
        return estimate(table(), analysis);
    }

    /** Estimates, and checks that whatever the result or the refusal advises can be followed. */
    public static Estimate estimate(Table table, Analysis analysis) {
        Estimate estimate;
        try {
            estimate = ENGINE.estimate(table, analysis);
        } catch (CounterweightException failure) {
            follow(table, analysis, failure.getMessage().replaceAll("[0-9]", ""), failure.remedies());
            throw failure;
        }
        estimate.warnings()
                .forEach(warning -> follow(
                        table,
                        analysis,
                        warning.code()
                                + estimate.provenance().estimator()
                                + estimate.provenance().columns()
                                + estimate.provenance().options(),
                        warning.remedies()));
        return estimate;
    }

    /** Throws if an analysis is refused as a wrong call. It need not have a solution, and is stopped once it sets out on long work. */
    public static void tryOut(Counterweight engine, Table table, Analysis analysis) {
        try {
            engine.estimateEach(table, analysis.withProgress((what, done, total) -> {
                if (total >= LONG_WORK) {
                    throw new CancellationException();
                }
            }));
        } catch (NoSolutionException | CancellationException accepted) {
            // Neither says that the call was wrong.
        }
    }

    private static void follow(Table table, Analysis analysis, String occasion, List<Remedy> remedies) {
        for (Remedy remedy : remedies) {
            if (FOLLOWED.add(occasion + remedy)) {
                try {
                    tryOut(ENGINE, thinned(table), analysis.following(remedy));
                } catch (InputException refusal) {
                    throw new AssertionError("The advice " + remedy + " is refused: " + refusal.getMessage(), refusal);
                }
            }
        }
    }

    /** Whether a call is accepted does not depend on so many rows, but how long it takes does. */
    private static Table thinned(Table table) {
        int[] rows = IntStream.range(0, table.rows())
                .filter(row -> row % (table.rows() / FOLLOWED_ROWS + 1) == 0)
                .toArray();
        Table some = Table.empty();
        for (String name : table.names()) {
            some = some.with(name, table.column(name).select(rows));
        }
        return some;
    }

    /** Returns the analysis of y on t, unless the flags name others. Either is left out if it is {@code none}. */
    public static Analysis analysis(String flags) {
        Map<String, String> given = new LinkedHashMap<>(Map.of("outcome", "y", "treatment", "t"));
        Pattern.compile("--(\\S+)(?: +(?!--)(\\S+))?")
                .matcher(flags)
                .results()
                .forEach(flag -> given.put(flag.group(1), Objects.requireNonNullElse(flag.group(2), "true")));
        given.remove("outcome", "none");
        Analysis analysis = given.remove("treatment", "none") ? Analysis.of("y") : Analysis.ofTreatment("t");
        for (Map.Entry<String, String> flag : given.entrySet()) {
            String value = flag.getValue();
            analysis = switch (flag.getKey()) {
                case "outcome", "treatment", "instrument", "covariates", "treatment-proxies", "outcome-proxies" ->
                    analysis.withInput(flag.getKey(), Option.split(value).toArray(String[]::new));
                case "estimator" -> analysis.withEstimator(value);
                case "estimand" -> analysis.withQuantity(value);
                case "weights" -> analysis.withWeights(value);
                case "where" -> analysis.withWhere(value);
                case "cluster" -> analysis.withCluster(value);
                case "strata" -> analysis.withStrata(value);
                case "missing" -> analysis.withMissing(Missing.valueOf(value.toUpperCase(Locale.ROOT)));
                default -> analysis.withOption(flag.getKey(), value);
            };
        }
        return analysis;
    }

    private static Path root() {
        return Stream.iterate(Path.of("").toAbsolutePath(), Objects::nonNull, Path::getParent)
                .filter(folder -> Files.isDirectory(folder.resolve("app/testing/acceptance")))
                .findFirst()
                .orElseThrow();
    }

    public static void assertSame(Estimate actual, Estimate expected) {
        assertThat(actual.value()).isCloseTo(expected.value(), within(1e-6 * expected.standardError()));
        assertThat(actual.standardError()).isCloseTo(expected.standardError(), within(1e-6 * expected.standardError()));
    }

    /** Returns the codes that the data raised. Most modules are tested without the one that checks the terms, which is left unsaid. */
    public static List<String> warnings(Estimate estimate) {
        return estimate.warnings().stream()
                .map(Warning::code)
                .filter(code -> !code.equals("terms-not-checked"))
                .toList();
    }

    /** Returns the sets that are drawn. */
    public static List<SetEstimate> curves(Estimate estimate) {
        return estimate.sets().stream().filter(set -> set.plot().isPresent()).toList();
    }
}
