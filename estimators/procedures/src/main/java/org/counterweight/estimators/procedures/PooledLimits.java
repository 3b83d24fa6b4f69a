package org.counterweight.estimators.procedures;

import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.algebra.Student;
import org.counterweight.core.Scale;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Interval.IntervalMethod;
import org.counterweight.core.result.TargetEstimate;

/**
 * Pools intervals that are not symmetric, such as a rare event's or a weak instrument's. On each side, the imputations' mean squared distance to
 * their limit takes the place of Rubin's variance within. The p-value is that of the t statistic which the limit nearer zero implies.
 *
 * @param intervals the imputations' own at a level, on the pool's scale and in its order
 * @param level that of the analysis
 * @param ofChance whether the limits must stay within 0 and 1
 */
record PooledLimits(
        Rubin pool, DoubleFunction<List<Interval>> intervals, double level, IntervalMethod method, boolean ofChance)
        implements Inference {
    /** An interval whose arms are within this share of Wald's is pooled by its standard error. */
    private static final double NEAR = 0.15;

    /** Returns whether an estimate's standard error is far from giving its interval. */
    static boolean isLopsided(TargetEstimate own) {
        DoubleUnaryOperator pooled = value -> own.scale() == Scale.RATIO ? Math.log(value) : value;
        double half =
                new Student(own.degreesOfFreedom()).critical(own.interval().level())
                        * own.standardError()
                        / Rubin.slope(own);
        return own.method() != IntervalMethod.WALD
                && DoubleStream.of(own.interval().lower(), own.interval().upper())
                        .map(end -> Math.abs(pooled.applyAsDouble(end) - pooled.applyAsDouble(own.value())))
                        .anyMatch(arm -> !(Math.abs(arm - half) <= NEAR * half));
    }

    @Override
    public double standardError() {
        return pool.inference().standardError();
    }

    @Override
    public double degreesOfFreedom() {
        return pool.degreesOfFreedom();
    }

    @Override
    public Interval interval(double coverage) {
        List<Interval> own = intervals.apply(coverage);
        double between = pool.between(pool) * Math.pow(new Student(degreesOfFreedom()).critical(coverage), 2);
        double lower = pool.value() - distance(own, Interval::lower, between);
        double upper = pool.value() + distance(own, Interval::upper, between);
        return ofChance
                ? new Interval(coverage, Math.max(0, lower), Math.min(1, upper))
                : new Interval(coverage, lower, upper);
    }

    /** An empty set in any imputation leaves the pool unbounded. */
    private double distance(List<Interval> own, ToDoubleFunction<Interval> end, double between) {
        double within = IntStream.range(0, own.size())
                .mapToDouble(m -> Math.pow(end.applyAsDouble(own.get(m)) - pool.value(m), 2))
                .average()
                .orElseThrow();
        return Double.isNaN(within) ? Double.POSITIVE_INFINITY : Math.sqrt(within + between);
    }

    @Override
    public double pValue() {
        Interval own = interval(level);
        Student student = new Student(degreesOfFreedom());
        double nearer = pool.value() > 0 ? own.lower() : own.upper();
        return student.pValue(pool.value() == 0 ? 0 : student.critical(level) * pool.value() / (pool.value() - nearer));
    }
}
