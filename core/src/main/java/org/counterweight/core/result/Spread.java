package org.counterweight.core.result;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.algebra.ChiSquare;
import org.counterweight.algebra.LargestT;
import org.counterweight.algebra.Student;
import org.counterweight.core.Scale;
import org.counterweight.core.result.Inference.TestResult;

/** Several estimates, with their covariance and each one's degrees of freedom. Intervals, bands and joint tests follow from it. It holds no rows. */
public final class Spread {
    /** Wald's test is trusted with so many degrees of freedom for each claim, and Welch's with twice so many in each group. */
    private static final int PER_CLAIM = 5;

    private final double[] values;
    private final double[][] covariance;
    private final double[] freedom;
    private final Map<Integer, Function<Scale, Inference>> special;

    /** Whether the covariance is good enough to invert. */
    private final boolean whole;

    private Spread(
            double[] values,
            double[][] covariance,
            double[] freedom,
            Map<Integer, Function<Scale, Inference>> special,
            boolean whole) {
        this.values = values;
        this.covariance = covariance;
        this.freedom = freedom;
        this.special = special;
        this.whole = whole;
    }

    /** An estimate whose spread is unknown has NaN for its variance and for its degrees of freedom. */
    public static Spread of(double[] values, double[][] covariance, double[] freedom) {
        return new Spread(values.clone(), WaldInference.copy(covariance), freedom.clone(), Map.of(), true);
    }

    /** Returns that of estimates whose covariance is taken as known. */
    public static Spread normal(double[] values, double[][] covariance) {
        return of(
                values,
                covariance,
                Arrays.stream(values).map(value -> Double.POSITIVE_INFINITY).toArray());
    }

    /** Returns the same, in which one estimate has another {@link #inference} than Wald's. */
    public Spread with(int position, Function<Scale, Inference> inference) {
        Map<Integer, Function<Scale, Inference>> more = new HashMap<>(special);
        more.put(position, inference);
        return new Spread(values, covariance, freedom, more, whole);
    }

    /** Returns the same for variances that were borrowed, whose correlations are too rough for Wald's test. */
    public Spread borrowed() {
        return new Spread(values, covariance, freedom, special, false);
    }

    public int size() {
        return values.length;
    }

    public double value(int position) {
        return values[position];
    }

    public double standardError(int position) {
        return Math.sqrt(Math.max(0, covariance[position][position]));
    }

    public double degreesOfFreedom(int position) {
        return freedom[position];
    }

    public double[][] covariance() {
        return WaldInference.copy(covariance);
    }

    /** Returns the inference for one estimate, or for its logarithm if it is a ratio. */
    public Inference inference(int position, Scale scale) {
        Function<Scale, Inference> own = special.get(position);
        if (own != null) {
            return own.apply(scale);
        }
        double value = values[position];
        return scale == Scale.RATIO
                ? Inference.student(Math.log(value), standardError(position) / value, freedom[position])
                : Inference.student(value, standardError(position), freedom[position]);
    }

    /** Returns the estimates from one position up to another. */
    public Spread slice(int from, int to) {
        return new Spread(
                Arrays.copyOfRange(values, from, to),
                Arrays.stream(covariance, from, to)
                        .map(row -> Arrays.copyOfRange(row, from, to))
                        .toArray(double[][]::new),
                Arrays.copyOfRange(freedom, from, to),
                special.entrySet().stream().collect(Collectors.toMap(own -> own.getKey() - from, Map.Entry::getValue)),
                whole);
    }

    /** Returns sums of so much of each estimate. A sum's degrees of freedom are the harmonic mean of its parts', by their variances. */
    public Spread combined(double[]... mixes) {
        int[][] parts = Arrays.stream(mixes)
                .map(mix -> IntStream.range(0, size()).filter(j -> mix[j] != 0).toArray())
                .toArray(int[][]::new);
        double[] sums = new double[mixes.length];
        double[][] products = new double[mixes.length][mixes.length];
        double[] degrees = new double[mixes.length];
        for (int m = 0; m < mixes.length; m++) {
            double[] crossed = new double[size()];
            double total = 0;
            double noise = 0;
            for (int j : parts[m]) {
                sums[m] += mixes[m][j] * values[j];
                for (int k = 0; k < crossed.length; k++) {
                    crossed[k] += mixes[m][j] * covariance[j][k];
                }
                double variance = mixes[m][j] * mixes[m][j] * covariance[j][j];
                total += variance;
                noise += variance / freedom[j];
            }
            for (int other = 0; other < mixes.length; other++) {
                for (int k : parts[other]) {
                    products[m][other] += crossed[k] * mixes[other][k];
                }
            }
            degrees[m] = noise == 0 ? Double.POSITIVE_INFINITY : total / noise;
        }
        return new Spread(sums, products, degrees, Map.of(), whole);
    }

    /** Returns each estimate less the one at a position, which is left out. */
    public Spread against(int base) {
        return combined(IntStream.range(0, size())
                .filter(j -> j != base)
                .mapToObj(j -> IntStream.range(0, size())
                        .mapToDouble(k -> k == j ? 1 : k == base ? -1 : 0)
                        .toArray())
                .toArray(double[][]::new));
    }

    /** Returns intervals that cover all the estimates at once. */
    public List<Interval> band(double level) {
        double single = new LargestT(covariance, freedom).singleLevel(level);
        return IntStream.range(0, size())
                .mapToObj(j -> Inference.student(values[j], standardError(j), freedom[j])
                        .interval(single))
                .map(interval -> new Interval(level, interval.lower(), interval.upper()))
                .toList();
    }

    /** Returns the fewest degrees of freedom of any estimate. */
    public double leastFreedom() {
        return Arrays.stream(freedom).min().orElse(Double.POSITIVE_INFINITY);
    }

    /** Tests that every estimate is zero: by Wald's statistic if there are far more degrees of freedom than estimates, and otherwise by the largest t. */
    public TestResult zero() {
        return size() == 1 || (whole && leastFreedom() >= PER_CLAIM * size())
                ? TestResult.hotelling(ChiSquare.wald(values, covariance), leastFreedom())
                : largestT(size());
    }

    /** Tests that the estimates are equal. Independent ones take Welch's analysis of variance, where it holds. */
    public TestResult equality() {
        // Against the most precise, so that one wild estimate cannot swamp every difference.
        Spread gaps = against(IntStream.range(0, size())
                .boxed()
                .min(Comparator.comparingDouble(this::standardError))
                .orElseThrow());
        double[] shares = IntStream.range(0, size())
                .mapToDouble(j -> 1 / covariance[j][j])
                .toArray();
        double total = Arrays.stream(shares).sum();
        if (size() == 2 || leastFreedom() >= Student.MANY || !Double.isFinite(total)) {
            return gaps.zero();
        }
        boolean independent =
                IntStream.range(0, size()).allMatch(j -> IntStream.range(0, j).allMatch(k -> covariance[j][k] == 0));
        if (independent && leastFreedom() >= 2 * PER_CLAIM) {
            double noise = IntStream.range(0, size())
                            .mapToDouble(j -> Math.pow(1 - shares[j] / total, 2) / freedom[j])
                            .sum()
                    / (size() * size() - 1.0);
            return TestResult.f(
                    ChiSquare.wald(gaps.values, gaps.covariance), 1 / (1 + 2 * (size() - 2) * noise), 1 / (3 * noise));
        }
        return gaps.leastFreedom() >= PER_CLAIM * gaps.size()
                ? gaps.zero()
                : combined(IntStream.range(0, size())
                                .mapToObj(j -> IntStream.range(0, size())
                                        .mapToDouble(k -> (k == j ? 1 : 0) - shares[k] / total)
                                        .toArray())
                                .toArray(double[][]::new))
                        .largestT(gaps.size());
    }

    private TestResult largestT(int claims) {
        return IntStream.range(0, size())
                .filter(j -> covariance[j][j] > 0)
                .mapToObj(j -> {
                    double t = values[j] / standardError(j);
                    return new TestResult(
                            TestResult.Kind.LARGEST_T, t * t, claims, freedom[j], new Student(freedom[j]).pValue(t));
                })
                .min(Comparator.comparingDouble(TestResult::pValue))
                .map(one -> new TestResult(
                        one.kind(),
                        one.statistic(),
                        claims,
                        one.denominator(),
                        new LargestT(covariance, freedom).pValue(one.pValue())))
                .orElse(new TestResult(TestResult.Kind.LARGEST_T, Double.NaN, claims, Double.NaN, Double.NaN));
    }
}
