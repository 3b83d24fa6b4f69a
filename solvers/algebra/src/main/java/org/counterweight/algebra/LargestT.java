package org.counterweight.algebra;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/** The distribution of the largest of several correlated t statistics, each of which is first turned into the normal one with its p-value. */
public final class LargestT {
    /** The draws depend on nothing but their number, and find a quantile to about 0.01. */
    private static final int DRAWS = 20_000;

    private final int size;
    private final double[] largest = new double[DRAWS];

    /**
     * Few clusters make estimates look more alike than they are, so one over its degrees of freedom of each estimate's variance is taken as its
     * own. An estimate without a variance takes no part.
     */
    public LargestT(double[][] covariance, double[] freedom) {
        int[] used = IntStream.range(0, freedom.length)
                .filter(j -> covariance[j][j] > 0)
                .toArray();
        size = used.length;
        double[] scales = Arrays.stream(used)
                .mapToDouble(j -> Math.sqrt(Math.max(0, 1 - 1 / freedom[j]) / covariance[j][j]))
                .toArray();
        Factorisation factor = Factorisation.of(
                IntStream.range(0, size)
                        .mapToObj(j -> IntStream.range(0, size)
                                .mapToDouble(k -> j == k ? 1 : covariance[used[j]][used[k]] * scales[j] * scales[k])
                                .toArray())
                        .toArray(double[][]::new),
                1e-12);
        double[][] root = IntStream.range(0, size).mapToObj(factor::column).toArray(double[][]::new);
        Random random = new Random(1);
        double[] normals = new double[size];
        for (int draw = 0; draw < DRAWS; draw++) {
            double[] errors = new double[size];
            Arrays.setAll(normals, j -> random.nextGaussian());
            Loops.addCombination(normals, root, errors, size);
            for (double error : errors) {
                largest[draw] = Math.max(largest[draw], Math.abs(error));
            }
        }
        Arrays.sort(largest);
    }

    /** Returns the level of the single intervals that together have some level. */
    public double singleLevel(double level) {
        return Math.max(level, 1 - Student.NORMAL.pValue(largest[(int) (level * DRAWS)]));
    }

    /** Returns the chance that the least of the p-values is as small as one. Where the draws are too few to tell, it is Bonferroni's bound. */
    public double pValue(double least) {
        int beyond = DRAWS + 1 + Arrays.binarySearch(largest, Math.nextUp(Student.NORMAL.critical(1 - least)));
        return Math.max(least, Math.min(size * least, Math.min(1, (beyond + 1.0) / DRAWS)));
    }
}
