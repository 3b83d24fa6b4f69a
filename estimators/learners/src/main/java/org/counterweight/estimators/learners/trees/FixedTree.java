package org.counterweight.estimators.learners.trees;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A tree that no longer changes. Without a rule it is a leaf. */
record FixedTree(double value, @Nullable Rule rule, List<FixedTree> children) {
    static FixedTree leaf(double value) {
        return new FixedTree(value, null, List.of());
    }

    static FixedTree split(Rule rule, FixedTree left, FixedTree right) {
        return new FixedTree(0, rule, List.of(left, right));
    }

    /** Returns the sum of some trees in each row. */
    static double[] sum(List<FixedTree> trees, List<Feature> features, int size) {
        double[] sums = new double[size];
        int[] rows = new int[size];
        for (FixedTree tree : trees) {
            Arrays.setAll(rows, row -> row);
            tree.add(features, rows, 0, size, sums);
        }
        return sums;
    }

    private void add(List<Feature> features, int[] rows, int from, int to, double[] sums) {
        if (rule == null) {
            for (int i = from; i < to; i++) {
                sums[rows[i]] += value;
            }
            return;
        }
        int middle = partition(features.get(rule.feature()).bins(), rule.cut(), rows, from, to);
        children.get(0).add(features, rows, from, middle, sums);
        children.get(1).add(features, rows, middle, to, sums);
    }

    /** Moves the rows that go left to the front of a range, without a branch, and returns where the others start. */
    static int partition(byte[] bins, int cut, int[] rows, int from, int to) {
        int middle = from;
        for (int i = from; i < to; i++) {
            int row = rows[i];
            rows[i] = rows[middle];
            rows[middle] = row;
            middle += ((bins[row] & 0xFF) - cut - 1) >>> 31;
        }
        return middle;
    }

    Stream<Rule> rules() {
        return Stream.concat(Stream.ofNullable(rule), children.stream().flatMap(FixedTree::rules));
    }
}
