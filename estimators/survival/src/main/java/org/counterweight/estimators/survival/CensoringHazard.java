package org.counterweight.estimators.survival;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.Matrix;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Failure;
import org.counterweight.core.result.ChiSquare;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * Cox's model of one arm's censoring before a time, with Breslow's ties. A row that ends in another way is not at risk of censoring at its own
 * time. The information takes the covariates' means as constant within a few spans of time, so a step costs two passes whatever the times.
 */
final class CensoringHazard {
    private static final int SPANS = 12;
    private static final int MOST_STEPS = 60;

    /** This much information keeps the coefficient of a level that is never censored finite. */
    private static final double RIDGE = 1e-3;

    private final Times times;
    private final Expr member;

    /** 1 in the rows that are censored in time, and at how many of the times each row is at risk of that. */
    private final Expr censored;

    private final Expr exposed;

    /** The number of times before each span, and then of all. Each has about as many. */
    private final int[] starts;

    private final Design terms;

    /** The fit at some coefficients. The running sums start from zero. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record State(double[] coefficients, double[] running, double[] runningLogs) {}

    private CensoringHazard(History history, Expr member, double horizon, Times times, Design terms) {
        this.times = times;
        this.member = member;
        this.terms = terms;
        censored = history.censored().when(Expr.constant(horizon).exceeds(history.time()));
        exposed = Expr.of(row -> times.upTo(row[1] != 0 ? row[0] : Math.nextDown(row[0])), history.time(), censored)
                .remembered();
        starts = IntStream.rangeClosed(0, SPANS)
                .map(span -> (int) ((long) span * times.size() / SPANS))
                .distinct()
                .toArray();
    }

    /** Returns the model on those terms that vary among the rows at risk, or none if no row is censored in time. */
    static Optional<CensoringHazard> of(Sample sample, History history, Arm arm, double horizon, Design terms) {
        Sample rows = sample.where(arm.indicator());
        LifeTable table = rows.run(LifeTable.of(
                history,
                rows.weight()
                        .when(history.censored().when(Expr.constant(horizon).exceeds(history.time())))));
        if (table.size() == 0) {
            return Optional.empty();
        }
        Expr atRisk = Expr.constant(table.time(0))
                .exceeds(history.time())
                .complement()
                .minus(history.time().is(table.time(0)).times(history.censored().complement()));
        OrderedCholesky factor = rows.gram(Design.CONSTANT.with(terms), atRisk, 1e-8);
        return Optional.of(new CensoringHazard(
                history, arm.indicator(), horizon, table.times(), terms.select(j -> factor.keeps(j + 1))));
    }

    Design terms() {
        return terms;
    }

    Expr censored() {
        return censored;
    }

    int spans() {
        return starts.length - 1;
    }

    /** Returns Breslow's hazard at some coefficients, and that of the product limit, which under ties is a little larger. */
    State at(Sample sample, double[] coefficients) {
        double[][] sums = sample.where(member)
                .batch()
                .sumsByCode(
                        exposed,
                        times.size() + 1,
                        List.of(
                                censored,
                                Expr.one(),
                                terms.combination(coefficients).exp()))
                .get();
        double[] running = new double[times.size() + 1];
        double[] logs = new double[running.length];
        double rows = 0;
        double risk = 0;
        for (int k = times.size(); k > 0; k--) {
            rows += sums[1][k];
            risk += sums[2][k];
            running[k] = sums[0][k] == 0 ? 0 : sums[0][k] / risk;
            // Where all are censored, nobody is left whose weight would matter.
            logs[k] = sums[0][k] == 0 || sums[0][k] > (1 - 1e-12) * rows
                    ? running[k]
                    : -Math.log1p(-sums[0][k] / rows) * rows / risk;
        }
        for (int k = 1; k < running.length; k++) {
            running[k] += running[k - 1];
            logs[k] += logs[k - 1];
        }
        return new State(coefficients, running, logs);
    }

    /** Returns a running sum up to a row's last time at risk. */
    Expr met(double[] running) {
        return exposed.lookUp(running);
    }

    /** Returns the hazard that a row met in each span, before its own factor. */
    Design exposures(State state) {
        Expr met = met(state.running);
        return Design.of(
                Collections.nCopies(spans(), ""),
                IntStream.range(0, spans())
                        .mapToObj(span -> met.clamped(state.running[starts[span]], state.running[starts[span + 1]])
                                .minus(state.running[starts[span]]))
                        .toList());
    }

    /** Returns one fit's hazard in each span as a multiple of another's. */
    double[] factors(State state, State original) {
        return IntStream.range(0, spans())
                .mapToDouble(span -> (state.running[starts[span + 1]] - state.running[starts[span]])
                        / (original.running[starts[span + 1]] - original.running[starts[span]]))
                .toArray();
    }

    /** Returns 1 in the rows that are censored in a span. */
    Expr censoredIn(int span) {
        return censored.times(
                exposed.exceeds(Expr.constant(starts[span])).minus(exposed.exceeds(Expr.constant(starts[span + 1]))));
    }

    /** Returns each row's censoring less its expectation. */
    Expr residual(State state) {
        return censored.minus(terms.combination(state.coefficients).exp().times(met(state.running)))
                .when(member);
    }

    State fit(Sample sample, double[] start, Failure failure) {
        State state = at(sample, start);
        Optional<OrderedCholesky> information = Optional.empty();
        double before = Double.POSITIVE_INFINITY;
        for (int step = 0; step < MOST_STEPS && terms.size() > 0; step++) {
            double[] coefficients = state.coefficients;
            double[] score = sample.batch().sum(residual(state), terms).vector();
            Arrays.setAll(score, j -> score[j] - RIDGE * coefficients[j]);
            information = information.isPresent() ? information : Optional.of(information(sample, state));
            double[] change = Arrays.copyOfRange(
                    information
                            .get()
                            .solve(DoubleStream.concat(Arrays.stream(new double[spans()]), Arrays.stream(score))
                                    .toArray()),
                    spans(),
                    spans() + score.length);
            // This is the squared length of the step, in standard errors.
            double size = IntStream.range(0, score.length)
                    .mapToDouble(j -> score[j] * change[j])
                    .sum();
            if (size < 1e-10) {
                return state;
            }
            // The information costs several steps, so it is kept while they shrink fast.
            information = information.filter(kept -> size < 1e4);
            information = size < 0.01 * before ? information : Optional.empty();
            before = size;
            double length = Math.max(
                    1, Math.sqrt(Arrays.stream(change).map(own -> own * own).sum()));
            state = at(
                    sample,
                    IntStream.range(0, score.length)
                            .mapToDouble(j -> coefficients[j] + change[j] / length)
                            .toArray());
        }
        if (terms.size() > 0) {
            throw failure.because("the covariates all but determine it");
        }
        return state;
    }

    /** Returns the factored information of a factor for each span, and then of the coefficients. */
    private OrderedCholesky information(Sample sample, State state) {
        Expr factor = terms.combination(state.coefficients).exp().when(member);
        Design exposures = exposures(state);
        Batch batch = sample.batch();
        Batch.Total counts = batch.sum(factor, exposures);
        Batch.Total shared = batch.crossProduct(terms, factor, exposures);
        Batch.Total own = batch.crossProduct(terms, factor.times(met(state.running)), terms);
        double[][] diagonal = new double[spans()][spans()];
        IntStream.range(0, spans()).forEach(span -> diagonal[span][span] = counts.vector()[span]);
        int size = spans() + terms.size();
        return OrderedCholesky.of(
                Matrix.assemble(
                                size,
                                size,
                                List.of(
                                        new Matrix.Part(0, 0, Matrix.of(diagonal)),
                                        new Matrix.Part(spans(), 0, shared.sums()),
                                        new Matrix.Part(
                                                spans(),
                                                spans(),
                                                own.sums().withDiagonal((j, entry) -> entry + RIDGE))))
                        .toArray(),
                1e-12);
    }

    /** Returns the robust score test that no term matters. It takes their means as those of all times, which is conservative. */
    ChiSquare test(Sample sample) {
        if (terms.size() == 0) {
            return new ChiSquare(0, 1);
        }
        Expr residual = residual(at(sample, new double[terms.size()]));
        Batch batch = sample.batch();
        Batch.Total score = batch.sum(residual, terms);
        double[] sums =
                batch.sum(censored.when(member), Design.CONSTANT.with(terms)).vector();
        return ChiSquare.wald(
                score.vector(),
                sample.covariance(IntStream.range(0, terms.size())
                        .mapToObj(j -> terms.terms()
                                .get(j)
                                .minus(sums[j + 1] / sums[0])
                                .times(residual))
                        .toList()));
    }
}
