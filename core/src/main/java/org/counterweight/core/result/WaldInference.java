package org.counterweight.core.result;

import java.util.Arrays;
import java.util.Optional;
import org.counterweight.algebra.Student;
import org.counterweight.core.result.Interval.IntervalMethod;

/** The estimate plus and minus a multiple of its standard error. */
final class WaldInference implements Inference {
    private final double estimate;
    private final double standardError;
    private final double[][] covariance;
    private final Student student;

    WaldInference(double estimate, double[][] covariance, double degreesOfFreedom) {
        this.estimate = estimate;
        this.standardError = Math.sqrt(covariance[0][0]);
        this.covariance = copy(covariance);
        student = new Student(degreesOfFreedom);
    }

    static double[][] copy(double[][] matrix) {
        return Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
    }

    @Override
    public double standardError() {
        return standardError;
    }

    @Override
    public double degreesOfFreedom() {
        return student.degreesOfFreedom();
    }

    @Override
    public IntervalMethod method() {
        return Double.isNaN(degreesOfFreedom()) ? IntervalMethod.NONE : IntervalMethod.WALD;
    }

    @Override
    public Optional<double[][]> covariance() {
        return Optional.of(copy(covariance));
    }

    @Override
    public Interval interval(double level) {
        double half = student.critical(level) * standardError;
        return new Interval(level, estimate - half, estimate + half);
    }

    @Override
    public double pValue() {
        return student.pValue(estimate == 0 ? 0 : estimate / standardError);
    }
}
