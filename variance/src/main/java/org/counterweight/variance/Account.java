package org.counterweight.variance;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One target's variance, and how much the target rests on each cluster, summed by class. A cluster's class is its arm, or a further one if it has rows
 * in several. With the target written as {@code sum[q Y]}, a cluster's mass is its {@code sum[q^2]}, and its reach {@code (sum |q|)^2}: its
 * variance if its rows' errors are independent, and if they are all one. Independent rows are clusters of one.
 */
final class Account implements Serializable {
    /** An arm in so few clusters cannot show its own spread. */
    private static final int FEW = 2;
    /** With more equal clusters, a class's own mean takes too little of its variance to matter. */
    private static final int AMPLE = 100;
    /** A class with less of the mass is not worth a word. */
    private static final double NOTABLE = 0.05;

    private final Sums[] classes;
    /** The arms that have rows with mass. */
    private final BitSet seen = new BitSet();

    /** The sums over some clusters that have mass. Only the variance and the squares also count those that have none. */
    static final class Sums implements Serializable {
        double count;
        double variance;
        /** Of the rows' own influences, without and with the allowance for unseen leverage. */
        double squares;

        double widened;
        double mass;
        double squaredMasses;
        double reach;
        /** Of each cluster's root reach, and of its variance and its mass over that. In these a cluster counts by its size, and not by its square. */
        double size;

        double evenedVariance;
        double evenedMass;
        /** How many of the clusters have been judged without themselves. */
        double corrected;

        void add(Sums more) {
            count += more.count;
            variance += more.variance;
            squares += more.squares;
            widened += more.widened;
            mass += more.mass;
            squaredMasses += more.squaredMasses;
            reach += more.reach;
            size += more.size;
            evenedVariance += more.evenedVariance;
            evenedMass += more.evenedMass;
        }

        void scale(double factor) {
            variance *= factor;
            evenedVariance *= factor;
        }

        double freedom() {
            double equals = mass * mass / squaredMasses;
            return count == 0 ? Double.POSITIVE_INFINITY : Math.max(1, (Double.isFinite(equals) ? equals : count) - 1);
        }
    }

    /**
     * What some clusters show of the variance of any cluster, which is {@code within mass + between (reach - mass)}.
     *
     * @param freedom with which that is known
     */
    record Rates(double within, double between, double freedom) {}

    /**
     * The variance that an arm of few clusters lacks.
     *
     * @param arm that arm, or the number of arms for the clusters that span them
     * @param rates at which it borrowed, unless there was nothing to borrow
     * @param ownLenders whether those come from this target's other clusters
     */
    record Loan(int arm, int clusters, boolean notable, double variance, Optional<Rates> rates, boolean ownLenders) {
        double freedom() {
            return rates.map(Rates::freedom).orElse(Double.NaN);
        }
    }

    Account(int arms) {
        classes = Stream.generate(Sums::new).limit(arms + 1L).toArray(Sums[]::new);
    }

    /** Returns the class of a cluster whose rows with mass lie between two arms. */
    Sums of(int low, int high) {
        seen.set(low);
        seen.set(high);
        return classes[low == high ? low : classes.length - 1];
    }

    /** Returns the class to which the variance of a cluster without mass is added. */
    Sums ofArm(int arm) {
        return classes[arm];
    }

    void add(Account more) {
        seen.or(more.seen);
        IntStream.range(0, classes.length).forEach(c -> classes[c].add(more.classes[c]));
    }

    double variance() {
        return sum(Arrays.stream(classes), own -> own.variance);
    }

    double mass() {
        return sum(Arrays.stream(classes), own -> own.mass);
    }

    double[] variances() {
        return Arrays.stream(classes).mapToDouble(own -> own.variance).toArray();
    }

    private static double sum(Stream<Sums> some, ToDoubleFunction<Sums> part) {
        return some.mapToDouble(part).sum();
    }

    void scale(double factor) {
        Arrays.stream(classes).forEach(own -> own.scale(factor));
    }

    /** Takes each class's variance from the same target's account under other influences. */
    void adopt(Account other) {
        IntStream.range(0, classes.length).forEach(c -> classes[c].variance = other.classes[c].variance);
    }

    /** Allows for the leverage that the equations do not show. */
    void widen() {
        Arrays.stream(classes).filter(own -> own.squares > 0).forEach(own -> own.scale(own.widened / own.squares));
    }

    /**
     * Allows at least for each class's own mean, unless all its clusters have been judged without themselves.
     *
     * @param plain the classes' variances as they were tallied
     * @param allowed the share of the variance that those already allow for
     * @param hasSlope whether the masses are true ones. If not, the clusters are taken as equal
     */
    void floor(double[] plain, double allowed, boolean hasSlope) {
        for (int c = 0; c < classes.length; c++) {
            Sums own = classes[c];
            double equals = hasSlope ? own.freedom() + 1 : Math.max(2, own.count);
            if (own.corrected < own.count && equals < AMPLE) {
                double factor = (1 - OneStep.SHARE * allowed) / (1 - OneStep.SHARE / equals);
                own.variance = Math.max(own.variance, plain[c] * factor * factor);
            }
        }
    }

    /**
     * Returns Welch's degrees of freedom from each class's own, by the classes' variances or by their masses, whichever gives fewer. By the
     * variances alone, a few clusters that happen to agree would have both a small error and many degrees of freedom.
     */
    double freedom() {
        return freedom(List.of(classes));
    }

    private static double freedom(List<Sums> some) {
        return Math.min(welch(some, own -> own.variance), welch(some, own -> own.mass));
    }

    private static double welch(List<Sums> some, ToDoubleFunction<Sums> size) {
        double total = sum(some.stream(), size);
        return total > 0
                ? 1 / sum(some.stream(), own -> Math.pow(size.applyAsDouble(own) / total, 2) / own.freedom())
                : Double.POSITIVE_INFINITY;
    }

    /**
     * Returns what an arm of one or two clusters must borrow. A class keeps its own variance where that is larger.
     *
     * @param firstArm the earlier arms are no arms of the design, and never borrow
     * @param otherwise the rates to take if this target does not rest on enough other clusters
     */
    Optional<Loan> loan(int firstArm, Optional<Rates> otherwise) {
        Sums mixed = classes[classes.length - 1];
        int[] scarce = IntStream.concat(
                        seen.stream().filter(arm -> arm >= firstArm && classes[arm].count + mixed.count <= FEW),
                        // With fixed effects, the estimate may rest on the few clusters that have both arms.
                        IntStream.of(classes.length - 1)
                                .filter(any -> firstArm == 0 && mixed.count <= FEW && mixed.mass > mass() / 2))
                .toArray();
        if (scarce.length == 0) {
            return Optional.empty();
        }
        List<Sums> borrowers = Stream.concat(Arrays.stream(scarce).mapToObj(arm -> classes[arm]), Stream.of(mixed))
                .distinct()
                .toList();
        Optional<Rates> shown = rates(
                Arrays.stream(classes).filter(own -> !borrowers.contains(own)).toList());
        Optional<Rates> rates = shown.or(() -> otherwise);
        return Optional.of(new Loan(
                scarce[0],
                (int) sum(Stream.of(classes[scarce[0]], mixed).distinct(), own -> own.count),
                sum(borrowers.stream(), own -> own.mass) > NOTABLE * mass(),
                rates.map(known -> sum(
                                borrowers.stream(),
                                own -> Math.max(
                                        0,
                                        known.within * own.mass
                                                + known.between * (own.reach - own.mass)
                                                - own.variance)))
                        .orElse(Double.NaN),
                rates,
                shown.isPresent()));
    }

    /** Lenders whose mass is mere rounding show nothing. Those of one row each cannot tell what a cluster shares, so it is taken to share all. */
    private Optional<Rates> rates(List<Sums> lenders) {
        Sums all = new Sums();
        lenders.forEach(all::add);
        if (all.count <= FEW || all.mass < 1e-12 * mass()) {
            return Optional.empty();
        }
        if (all.reach - all.mass <= 1e-9 * all.mass) {
            return Optional.of(new Rates(all.variance / all.mass, all.variance / all.mass, freedom(lenders)));
        }
        double pairs = all.size - all.evenedMass;
        double between = Math.max(0, all.evenedVariance - all.evenedMass * all.squares / all.mass) / pairs;
        return Optional.of(
                new Rates((all.evenedVariance - between * pairs) / all.evenedMass, between, freedom(lenders)));
    }
}
