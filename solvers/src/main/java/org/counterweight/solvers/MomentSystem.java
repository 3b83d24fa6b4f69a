package org.counterweight.solvers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * A vector of equations made of moments, and the sums over rows that solvers need of it. Each method adds its requests
 * to a batch and returns a supplier, so that callers can share a pass.
 */
record MomentSystem(List<Block> blocks, int size) {
    /** A moment that adds to the equations from an offset on. Blocks may overlap. */
    record Block(int offset, Expr residual, Design tests, Optional<Design> goal) {
        Block(int offset, Expr residual, Design tests) {
            this(offset, residual, tests, Optional.empty());
        }

        double[] slice(double[] vector) {
            return Arrays.copyOfRange(vector, offset, offset + tests.size());
        }
    }

    static MomentSystem of(List<Moment> moments) {
        List<Block> blocks = new ArrayList<>();
        int offset = 0;
        for (Moment moment : moments) {
            blocks.add(new Block(offset, moment.residual(), moment.tests(), moment.goal()));
            offset += moment.tests().size();
        }
        return new MomentSystem(blocks, offset);
    }

    /** Asks for the equations' values g. */
    Supplier<double[]> values(Batch batch, Coefficients at) {
        List<Map.Entry<Integer, Batch.Total>> parts = new ArrayList<>();
        for (Block block : blocks) {
            parts.add(Map.entry(block.offset, batch.sum(at.bind(block.residual), block.tests)));
            block.goal.ifPresent(goal -> parts.add(Map.entry(block.offset, batch.sum(Expr.constant(-1), goal))));
        }
        return () -> {
            double[] values = new double[size];
            parts.forEach(part -> {
                double[] sums = part.getValue().vector();
                IntStream.range(0, sums.length).forEach(j -> values[part.getKey() + j] += sums[j]);
            });
            return values;
        };
    }

    /** Asks for each block's sum of squared residuals. */
    Supplier<double[]> residualSquares(Batch batch, Coefficients at) {
        List<Batch.Total> totals = blocks.stream()
                .map(block -> batch.sum(at.bind(block.residual).squared()))
                .toList();
        return () -> totals.stream().mapToDouble(Batch.Total::scalar).toArray();
    }

    /** Asks for the derivative of g by each wanted parameter: one cross product for each block and index. */
    Supplier<Map<Parameter, Matrix>> jacobian(Batch batch, Coefficients at, Predicate<Parameter> wanted) {
        Map<Parameter, Assembly> parts = new LinkedHashMap<>();
        for (Block block : blocks) {
            for (Index index : block.residual.indices()) {
                Expr slope = wanted.test(index.parameter()) ? block.residual.derivative(index) : Expr.zero();
                if (!slope.isZero()) {
                    parts.computeIfAbsent(index.parameter(), parameter -> new Assembly(size, parameter.size()))
                            .add(block.offset, 0, batch.crossProduct(block.tests, at.bind(slope), index.design()));
                }
            }
        }
        return () -> {
            Map<Parameter, Matrix> matrices = new LinkedHashMap<>();
            parts.forEach((parameter, assembly) -> matrices.put(parameter, assembly.get()));
            return matrices;
        };
    }

    /** Asks for the block-diagonal matrix of the test functions' Gram matrices. */
    Supplier<Matrix> gram(Batch batch) {
        Assembly gram = new Assembly(size, size);
        blocks.forEach(block ->
                gram.add(block.offset, block.offset, batch.crossProduct(block.tests, Expr.one(), block.tests)));
        return gram;
    }

    /** Returns the sum of {@code (s g)(s g)'} over rows, whatever the clusters, for blocks that do not overlap. */
    RealMatrix secondMoments(Sample sample, Coefficients at) {
        if (blocks.stream().anyMatch(block -> block.goal.isPresent())) {
            return new Array2DRowRealMatrix(sample.withoutClusters().covariance(contributions(at)), false);
        }
        Batch batch = sample.batch();
        Assembly moments = new Assembly(size, size);
        for (Block top : blocks) {
            for (Block left : blocks.subList(0, blocks.indexOf(top) + 1)) {
                Expr weight =
                        at.bind(top.residual).times(at.bind(left.residual)).times(sample.weight());
                moments.add(top.offset, left.offset, batch.crossProduct(top.tests, weight, left.tests));
            }
        }
        RealMatrix lower = Vectors.dense(moments.get());
        for (int j = 0; j < size; j++) {
            for (int k = 0; k < j; k++) {
                lower.setEntry(k, j, lower.getEntry(j, k));
            }
        }
        return lower;
    }

    /** Returns each row's contribution to each equation, for blocks that do not overlap. */
    List<Expr> contributions(Coefficients at) {
        return blocks.stream()
                .flatMap(block -> IntStream.range(0, block.tests.size())
                        .mapToObj(j -> at.bind(block.residual)
                                .times(block.tests.terms().get(j))
                                .minus(block.goal
                                        .map(goal -> goal.terms().get(j))
                                        .orElse(Expr.zero()))))
                .toList();
    }

    /** Returns a row's contribution to {@code multipliers . g}. */
    Expr combination(double[] multipliers) {
        // Single equations are summed in one sweep.
        Map<Boolean, List<Block>> single = blocks.stream()
                .collect(Collectors.partitioningBy(
                        block -> block.goal.isEmpty() && block.tests.equals(Design.CONSTANT)));
        List<Block> scalars = single.getOrDefault(true, List.of());
        return single.getOrDefault(false, List.of()).stream()
                .map(block -> block.residual
                        .times(block.tests.combination(block.slice(multipliers)))
                        .minus(block.goal
                                .map(goal -> Expr.combination(block.slice(multipliers), goal.terms()))
                                .orElse(Expr.zero())))
                .reduce(
                        Expr.combination(
                                scalars.stream()
                                        .mapToDouble(block -> multipliers[block.offset])
                                        .toArray(),
                                scalars.stream().map(Block::residual).toList()),
                        Expr::plus);
    }

    /** Returns the system whose values are the gradient of {@code multipliers . g}, given as an index for each block. */
    MomentSystem gradient(Function<Block, Expr> multipliers, Layout layout) {
        List<Block> parts = new ArrayList<>();
        for (Block block : blocks) {
            Expr multiplier = multipliers.apply(block);
            for (Index index : block.residual.indices()) {
                if (layout.contains(index.parameter())) {
                    Expr residual = block.residual.derivative(index).times(multiplier);
                    parts.add(new Block(layout.offset(index.parameter()), residual, index.design()));
                }
            }
        }
        return new MomentSystem(parts, layout.size());
    }

    /**
     * Returns a system with one equation for each block: the square of the residual's slope in these parameters, where that slope depends on
     * others. It measures how the block's Jacobian grows with those, as a weighted mean's does with its weights.
     */
    MomentSystem firmness(Layout own) {
        List<Block> squares = new ArrayList<>();
        for (int b = 0; b < blocks.size(); b++) {
            Expr residual = blocks.get(b).residual;
            int offset = b;
            residual.indices().stream()
                    .filter(index -> own.contains(index.parameter()))
                    .findFirst()
                    .map(residual::derivative)
                    .filter(slope -> slope.indices().stream().anyMatch(index -> !own.contains(index.parameter())))
                    .ifPresent(slope -> squares.add(new Block(offset, slope.squared(), Design.CONSTANT)));
        }
        return new MomentSystem(squares, blocks.size());
    }

    /** Returns whether the Jacobian by these parameters does not depend on them. */
    boolean isLinearIn(Layout layout) {
        return blocks.stream()
                .allMatch(block -> block.residual.isLinearIn(index -> layout.contains(index.parameter())));
    }

    /** A matrix that is put together from a batch's results. */
    private static final class Assembly implements Supplier<Matrix> {
        private record Part(int top, int left, Batch.Total total) {}

        private final int rows;
        private final int columns;
        private final List<Part> parts = new ArrayList<>();

        Assembly(int rows, int columns) {
            this.rows = rows;
            this.columns = columns;
        }

        void add(int top, int left, Batch.Total total) {
            parts.add(new Part(top, left, total));
        }

        @Override
        public Matrix get() {
            return Matrix.assemble(
                    rows,
                    columns,
                    parts.stream()
                            .map(part -> new Matrix.Part(part.top, part.left, part.total.sums()))
                            .toList());
        }
    }
}
