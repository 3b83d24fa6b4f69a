package org.counterweight.benchmarks;

import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.solvers.kernel.TiledKernel;
import org.counterweight.vector.VectorKernel;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** A block's share of a Hessian. An operation is one of the multiplications and additions of its lower triangle. */
@State(Scope.Thread)
@Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
@OperationsPerInvocation(KernelBenchmark.ROWS * KernelBenchmark.TERMS * (KernelBenchmark.TERMS + 1))
public class KernelBenchmark {
    static final int ROWS = 1024;
    static final int TERMS = 51;

    private final SplittableRandom random = new SplittableRandom(1);
    private final double[] weights = random.doubles(ROWS).toArray();
    private final double[][] terms =
            Stream.generate(() -> random.doubles(ROWS).toArray()).limit(TERMS).toArray(double[][]::new);
    private final RowBlock block = new RowBlock(ROWS);

    @Benchmark
    public double[][] plain() {
        block.load(ROWS, reads -> {});
        return new TiledKernel().crossProduct(terms, weights, terms, block);
    }

    @Benchmark
    public double[][] vector() {
        block.load(ROWS, reads -> {});
        return new VectorKernel().crossProduct(terms, weights, terms, block);
    }
}
