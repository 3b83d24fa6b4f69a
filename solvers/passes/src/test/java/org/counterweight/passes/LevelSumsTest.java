package org.counterweight.passes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Kernel;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sums by code equal those of the same indicators written as columns. */
class LevelSumsTest {
    private static final Expr X = Expr.column("x");
    private static final Expr S = Expr.column("s");
    private static final Expr SITE = Expr.column("site");
    private static final Expr YEAR = Expr.column("year");

    /** Site 0 never occurs, site 1 only without weight, and some rows are at no listed site. */
    private static Sample sample(int rows, int sites, Kernel kernel) {
        SplittableRandom random = new SplittableRandom(rows);
        double[] site = random.ints(rows, 1, sites + 2)
                .mapToDouble(level -> level > sites ? Double.NaN : level)
                .toArray();
        Map<Expr, Column> columns = Map.of(
                X, Column.of(random.doubles(rows, -1, 3).toArray()),
                S,
                        Column.of(Arrays.stream(site)
                                .map(level -> level == 1 ? 0 : random.nextDouble())
                                .toArray()),
                SITE, Column.of(site),
                YEAR, Column.of(random.ints(rows, 0, 6).asDoubleStream().toArray()));
        return RowSample.of(MemoryRows.of(columns, IntStream.range(0, rows).toArray(), null), kernel)
                .withWeight(S);
    }

    private static List<Expr> indicators(Expr column, int count, boolean coded) {
        double[] levels = IntStream.range(0, count).asDoubleStream().toArray();
        return coded
                ? column.indicators(levels)
                : Arrays.stream(levels).mapToObj(column::is).toList();
    }

    private static Design design(int sites, boolean coded) {
        List<Expr> site = indicators(SITE, sites, coded).stream()
                .map(level -> level.standardised(0.1, 0.3).remembered())
                .toList();
        List<Expr> year = indicators(YEAR, 6, coded);
        Expr positive = X.exceeds(Expr.zero());
        List<Expr> terms = Stream.<Stream<Expr>>of(
                        Stream.of(X),
                        year.stream(),
                        Stream.of(Expr.one()),
                        site.stream(),
                        year.stream().map(X::times),
                        site.stream().map(level -> level.when(positive).times(2)),
                        year.stream().map(level -> level.times(X).minus(1)),
                        year.stream().map(level -> level.minus(3).squared()),
                        site.stream().map(year.get(2)::times))
                .flatMap(some -> some)
                .toList();
        return Design.of(Collections.nCopies(terms.size(), ""), terms);
    }

    private static double[] sums(Sample sample, Design design) {
        Batch batch = sample.batch();
        Design other = design.slice(3, 18);
        double[] coefficients =
                new SplittableRandom(1).doubles(design.size(), -1, 1).toArray();
        Expr undefinedWithoutWeight = S.log();
        Stream<double[]> products = Stream.of(
                        batch.crossProduct(design, undefinedWithoutWeight, design),
                        batch.crossProduct(design, X, other),
                        batch.crossProduct(other, Expr.one(), design),
                        batch.squares(X.exceeds(Expr.one()), design),
                        batch.squares(Expr.zero(), design),
                        batch.sum(Expr.combination(coefficients, design.terms()), design))
                .toList()
                .stream()
                .flatMap(total -> Arrays.stream(total.matrix()));
        Stream<double[]> summaries = Stream.of(sample, sample.where(SITE.is(2)))
                .flatMap(some -> some.summarise(design.terms()).stream())
                .map(found -> new double[] {
                    found.mean(), found.deviation(), found.min(), found.max(), found.isConstant() ? 1 : 0
                });
        return Stream.concat(products, summaries)
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    @ParameterizedTest
    @CsvSource({"40, 5", "1500, 7", "2100, 45"})
    void everySumIsThatOfTheColumns(int rows, int sites) {
        Sample sample = sample(rows, sites, SampleTest.PLAIN);
        assertThat(design(sites, true).compact().families()).hasSizeGreaterThan(3);
        assertThat(sums(sample, design(sites, true))).containsExactly(sums(sample, design(sites, false)), within(1e-8));
    }

    @Test
    void theKernelNeverSeesTheLevels() {
        Sample sample = sample(3000, 300, (left, weights, right, block) -> {
            assertThat(left.length).isEqualTo(2);
            return SampleTest.PLAIN.crossProduct(left, weights, right, block);
        });
        Design design =
                Design.CONSTANT.with("x", X).with(Design.of(Collections.nCopies(300, ""), indicators(SITE, 300, true)));
        assertThat(sample.batch().crossProduct(design, X, design).matrix()).hasDimensions(302, 302);
    }

    @Test
    void aBatchRunsAllThatItWasAskedForInOnePassAndNoOthersSums() {
        AtomicInteger reads = new AtomicInteger();
        Expr counted = Expr.of(x -> reads.incrementAndGet(), X);
        Sample sample = sample(100, 5, SampleTest.PLAIN);
        Batch batch = sample.batch();
        Batch.Total first = batch.sum(counted);
        Batch.Total second = batch.sum(counted.times(2));
        sample.sum(X);
        assertThat(reads).hasValue(0);
        assertThat(second.scalar()).isEqualTo(2 * first.scalar());
        assertThat(reads).hasValue(100);
        assertThat(batch.sum(counted).scalar()).isEqualTo(first.scalar());
        assertThat(batch.sum(counted.times(3)).scalar()).isGreaterThan(3 * first.scalar());
        assertThat(reads).hasValue(200);
    }
}
