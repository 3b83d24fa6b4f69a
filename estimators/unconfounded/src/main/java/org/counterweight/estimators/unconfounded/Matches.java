package org.counterweight.estimators.unconfounded;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Nearest neighbours on a score, and Abadie and Imbens's (2006) variance. Rows that are equally near share a match in
 * proportion to their weights, so the order of the rows does not matter.
 */
final class Matches {
    /** Scores closer than this are tied; fitted ones differ by rounding error. */
    private static final double TIE = 1e-9;

    /** The rows of one arm with one score, and what the matches ask of them. */
    private static final class Cell {
        double weight;
        double squaredWeight;
        double total;
        /** The sum over the rows matched here of their weight times the share of their match that each unit of weight takes. */
        double use;

        double squaredUse;
    }

    private final double[] score;
    private final double[] treated;
    private final double[] outcome;
    private final double[] weight;
    private final double[] target;
    private final List<TreeMap<Double, Cell>> arms = List.of(new TreeMap<>(), new TreeMap<>());
    private final Cell[] cells;
    private final double[] effects;

    /** The target is 1 in the rows that need a match. */
    Matches(double[] score, double[] treated, double[] outcome, double[] weight, double[] target) {
        this.score = score;
        this.treated = treated;
        this.outcome = outcome;
        this.weight = weight;
        this.target = target;
        cells = new Cell[score.length];
        effects = new double[score.length];
        for (int i : IntStream.range(0, score.length)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> score[row]))
                .toList()) {
            TreeMap<Double, Cell> arm = arms.get((int) treated[i]);
            cells[i] = arm.computeIfAbsent(
                    arm.isEmpty() || score[i] - arm.lastKey() > TIE ? score[i] : arm.lastKey(), key -> new Cell());
            cells[i].weight += weight[i];
            cells[i].squaredWeight += weight[i] * weight[i];
            cells[i].total += weight[i] * outcome[i];
        }
        for (int i = 0; i < score.length; i++) {
            if (target[i] == 1) {
                TreeMap<Double, Cell> other = arms.get(1 - (int) treated[i]);
                List<Cell> nearest = nearer(score[i], other.floorEntry(score[i]), other.higherEntry(score[i]));
                double share = weight[i] / sum(nearest, cell -> cell.weight);
                for (Cell cell : nearest) {
                    cell.use += share;
                    cell.squaredUse += share * share;
                }
                effects[i] = (2 * treated[i] - 1)
                        * (outcome[i] - sum(nearest, cell -> cell.total) / sum(nearest, cell -> cell.weight));
            }
        }
    }

    /** Returns each row's weight: 1 if it needs a match, plus its use as one. */
    double[] weights() {
        return IntStream.range(0, cells.length)
                .mapToDouble(i -> target[i] + cells[i].use)
                .toArray();
    }

    /** The spread of the matched differences counts each match's noise once for each use; the second sum adds the rest. */
    double variance() {
        double total = IntStream.range(0, cells.length)
                .mapToDouble(i -> weight[i] * target[i])
                .sum();
        double mean = IntStream.range(0, cells.length)
                        .mapToDouble(i -> weight[i] * effects[i])
                        .sum()
                / total;
        double sum = 0;
        for (int i = 0; i < cells.length; i++) {
            double reuse = Math.pow(target[i] + cells[i].use, 2) - target[i] - cells[i].squaredUse;
            sum += weight[i] * weight[i] * (target[i] * Math.pow(effects[i] - mean, 2) + reuse * noise(i));
        }
        return sum / (total * total);
    }

    /** Estimates a row's variance given its score, from its nearest neighbours in its own arm. */
    private double noise(int i) {
        Cell others = new Cell();
        others.weight = cells[i].weight - weight[i];
        others.squaredWeight = cells[i].squaredWeight - weight[i] * weight[i];
        others.total = cells[i].total - weight[i] * outcome[i];
        TreeMap<Double, Cell> arm = arms.get((int) treated[i]);
        List<Cell> nearest = others.weight > 0
                ? List.of(others)
                : nearer(score[i], arm.lowerEntry(score[i]), arm.higherEntry(score[i]));
        double total = sum(nearest, cell -> cell.weight);
        return Math.pow(outcome[i] - sum(nearest, cell -> cell.total) / total, 2)
                / (1 + sum(nearest, cell -> cell.squaredWeight) / (total * total));
    }

    private static List<Cell> nearer(
            double score, Map.@Nullable Entry<Double, Cell> below, Map.@Nullable Entry<Double, Cell> above) {
        List<Map.Entry<Double, Cell>> sides = Stream.concat(Stream.ofNullable(below), Stream.ofNullable(above))
                .toList();
        double least = sides.stream()
                .mapToDouble(side -> Math.abs(side.getKey() - score))
                .min()
                .orElse(0);
        return sides.stream()
                .filter(side -> Math.abs(side.getKey() - score) <= least + TIE)
                .map(Map.Entry::getValue)
                .toList();
    }

    private static double sum(List<Cell> cells, ToDoubleFunction<Cell> value) {
        return cells.stream().mapToDouble(value).sum();
    }
}
