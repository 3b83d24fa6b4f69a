package org.counterweight.bases.search;

import java.util.stream.Collectors;
import java.util.HashSet;
import java.util.BitSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** One search: it screens products by sums over bins, adds those that pay their price exactly, and removes those that no longer do. */
final class Pursuit {
    static double P(String n, double d) {
        return Double.parseDouble(System.getProperty(n, "" + d));
    }

    private static final int ROUNDS = (int) P("rounds", 25);
    private static final int PAIRS = (int) P("pairs", 40);
    private static final int SHAPES = (int) P("shapes", 6);
    private static final int ADDED = (int) P("added", 8);
    private static final int MOST_HELD = 100;

    /** No more terms are held than one for so many rows of the smaller arm. */
    private static final int ROWS_PER_TERM = 4;

    /** In units of a useless term's gain: a shape's price, and that of each further factor. */
    private static final double PRICE = P("price", 12);

    private static final double FURTHER = P("further", 3);

    /** A term is removed once it is worth less than this share of its price. */
    private static final double KEPT = P("kept", 0.6);

    private static final double MOVE = P("move", 8);
    private static final double TAIL = P("tail", 2);
    private static final double OWN = P("own", 2);
    private static final double MODP = P("modp", 0);

    /** A term needs this many rows in either arm in which it is not zero. */
    private static final int LEAST_ROWS = 20;

    /** So many main effects at most are parents, when all are tried. */
    private static final int MOST_PARENTS = 600;

    private final SearchedRows rows;
    private final double[] arm;

    /** 1 in the rows of one arm, if the arm is an indicator. */
    private final double[] on;

    /** Whether the response has two values, so that it cannot follow a long tail. */
 private final boolean bounded;

 private final double total;
    private final double exact;
    private final int room;
    private final Regression regression;
    private final Screen screen;
    private final double[] scratch; private final double[] ones; private final double[] weighted; private final int[] listed;
    private final Map<Product, Candidate> held = new LinkedHashMap<>();
    private Map<Product, Optional<Candidate>> known = new HashMap<>();

    private final class Candidate {
        final Product product;
        final Regression.Column column;
        final boolean longTailed;
        final double price;
        double discount = 1;
        double worth;

        Candidate(Product product, boolean longTailed) {
            this.product = product;
            this.longTailed = longTailed;
            column = regression.column(into -> product.fill(into, arm, 0, into.length));
            price = product.isMain()
                    ? 2 + 2 * Math.log(rows.axes().size())
                    : (PRICE
                                    + (product.byArm() ? MODP : 0)
                                    + FURTHER * (product.shapes().size() - 1))
                            * (longTailed ? TAIL : 1);
        }

        /** Its squared t statistic, less its price. */
        void value() {
            double gain = column.gain();
            double left = Math.max(1e-12, 1 - gain / regression.sumOfSquares());
            worth = gain / (regression.noise() * left * discount) - price;
        }
    }

    /**
     * @param arm the arm's values, or none
     * @param controls further columns that are always held
     */
    Pursuit(SearchedRows rows, double[] response, double[] arm, List<double[]> controls) {
        this.rows = rows;
        scratch = new double[rows.size()]; weighted = new double[rows.size()]; listed = new int[rows.size()]; ones = new double[rows.size()]; Arrays.fill(ones, 1);
        total = Arrays.stream(rows.weights()).sum();
        this.arm = centred(arm);
        on = indicator(arm); bounded = indicator(response).length > 0;
        double[] centred = centred(response);
        exact = 1e-12 * Sweeps.dot(rows.weights(), centred, centred);
        regression = new Regression(rows, centred);
        if (arm.length > 0) {
            regression.add(regression.column(this.arm));
        }
        controls.forEach(control -> regression.add(regression.column(control)));
        double count = Arrays.stream(on).sum();
        room = (int) Math.min(
                Math.min(MOST_HELD, regression.degreesOfFreedom() / ROWS_PER_TERM),
                on.length == 0 ? MOST_HELD : Math.min(count, rows.size() - count) / ROWS_PER_TERM);
        screen = new Screen(rows, this.arm, PAIRS, SHAPES);
    }

    private double[] centred(double[] values) {
        double mean = values.length == 0 ? 0 : Sweeps.dot(rows.weights(), values) / total;
        return Arrays.stream(values).map(value -> value - mean).toArray();
    }

    private static double[] indicator(double[] arm) {
        return Arrays.stream(arm).distinct().limit(3).count() == 2
                ? Arrays.stream(arm).map(value -> value == arm[0] ? 1 : 0).toArray()
                : new double[0];
    }

    /**
     * Returns the products held at the end. Most of a round's work would be the main effects as parents, so all are tried only at the
     * start and when nothing else is left; in between, only those that did well.
     */
    List<Product> run() {
        List<Product> mains = rows.axes().stream()
                .map(axis -> Product.ONE.times(Shape.main(axis)))
                .toList();
        Set<Product> promising = Set.of(); Set<Product> seen = new HashSet<>();
        boolean thorough = true;
        int round = 0;
        for (; round < ROUNDS && isOpen(); round++) {
            List<Product> parents = parents(mains);
            if (!thorough) {
                seen.removeAll(promising);
                parents.removeIf(parent -> !parent.shapes().isEmpty() && seen.contains(parent));
            }
            seen.addAll(parents);
            List<Screen.Pair> pairs = screen.score(parents, regression.residuals(), regression.noise(), this::lines);
            promising = pairs.stream().map(Screen.Pair::parent).collect(Collectors.toSet());
            Set<Product> before = Set.copyOf(held.keySet());
            add(candidates(pairs, mains));
            moveSteps();
            prune();
            boolean changed = !before.equals(held.keySet());
            if (thorough && !changed) {
                break;
            }
            thorough = !changed || P("full", 0) > 0;
        }
        if (P("log", 0) > 0) System.err.println("rounds " + round + " held " + held.size());
        return List.copyOf(held.keySet());
    }

    private boolean isOpen() {
        return room > 0 && regression.sumOfSquares() > exact;
    }

    private List<Product> parents(List<Product> mains) {
        Set<Product> plain = new LinkedHashSet<>(List.of(Product.ONE));
        for (Product term : held.keySet()) {
            plain.add(term.withArm(false));
            term.shapes().forEach(shape -> plain.add(term.without(shape).withArm(false)));
        }
        plain.addAll(mains);
        plain.removeIf(parent -> parent.shapes().size() == Product.MOST_SHAPES);
        List<Product> parents = new ArrayList<>(plain);
        if (arm.length > 0) {
            plain.forEach(parent -> parents.add(parent.withArm(true)));
        }
        return parents;
    }

    /** Returns the positions of the covariates whose line times a parent is held. */
    private BitSet lines(Product parent) {
        BitSet lines = new BitSet();
        if (parent.equals(Product.ONE)) {
            rows.axes().forEach(axis -> lines.set(axis.position()));
        }
        for (Product term : held.keySet()) {
            if (term.byArm() == parent.byArm() && term.shapes().size() == parent.shapes().size() + 1) {
                for (Shape shape : term.shapes()) {
                    if (shape.kind() == Shape.Kind.LINE && term.without(shape).equals(parent)) {
                        lines.set(shape.axis().position());
                    }
                }
            }
        }
        return lines;
    }

    private List<Candidate> candidates(List<Screen.Pair> pairs, List<Product> mains) {
        Set<Product> products = new LinkedHashSet<>();
        if (arm.length > 0) {
            mains.forEach(main -> products.add(main.withArm(true)));
            held.keySet().forEach(term -> products.add(term.withArm(!term.byArm())));
        }
        for (Screen.Pair pair : pairs) { products.add(pair.parent()); pair.shapes().forEach(shape -> products.add(pair.parent().times(shape))); }
        Map<Product, Optional<Candidate>> next = new LinkedHashMap<>();
        for (Product product : products) {
            if (!product.shapes().isEmpty() && (product.byArm() || !product.isMain()) && !held.containsKey(product)) {
                Optional<Candidate> candidate = known.get(product);
                next.put(product, candidate != null ? candidate : candidate(product));
            }
        }
        known = next;
        return next.values().stream().flatMap(Optional::stream).toList();
    }

    /** Returns a product as a candidate, unless too few rows support it. */
    private Optional<Candidate> candidate(Product product) {
        product.withArm(false).fill(scratch, arm, 0, scratch.length);
        int all = Sweeps.compress(scratch, rows.weights(), listed, weighted);
 double within = on.length == 0 ? 0 : Sweeps.sum(on, listed, all);
        if (on.length == 0 ? all < LEAST_ROWS : Math.min(within, all - within) < LEAST_ROWS) {
            return Optional.empty();
        }
        double mean = Sweeps.dot(listed, weighted, all, ones) / total; double squares = Sweeps.dot(listed, weighted, all, scratch) - mean * mean * total;
        boolean longTailed = !product.isMain()
                && Sweeps.largestSquare(rows.weights(), scratch, mean) > Math.max(0.03, 100.0 / rows.size()) * squares;
        return longTailed && bounded ? Optional.empty() : Optional.of(new Candidate(product, longTailed));
    }

    private void add(List<Candidate> candidates) {
        List<Candidate> open = new ArrayList<>(candidates);
        open.forEach(candidate -> candidate.discount = 1);
        for (int added = 0; added < ADDED && held.size() < room && isOpen(); added++) {
            open.forEach(Candidate::value);
            // The others are valued again in the next round, if the screen still likes them.
            open.removeIf(candidate -> candidate.worth < -0.6 * candidate.price);
            Optional<Candidate> best = confirmed(open);
            if (best.isEmpty()) {
                return;
            }
            open.remove(best.get());
            hold(best.get());
        }
    }

    /** Returns the candidate that is worth most, if any is worth its price. A discount costs a sweep, so only the leaders get theirs. */
    private Optional<Candidate> confirmed(List<Candidate> open) {
        Set<Candidate> discounted = new LinkedHashSet<>();
        while (true) {
            Optional<Candidate> best = open.stream()
                    .filter(candidate -> candidate.worth > 0)
                    .reduce((earlier, later) -> Ties.beats(later.worth, earlier.worth) ? later : earlier);
            if (best.isEmpty() || !discounted.add(best.get())) {
                return best;
            }
            best.get().discount = Evidence.discount(regression, rows, best.get().column, best.get().longTailed);
            best.get().value();
        }
    }

    private void hold(Candidate candidate) {
        held.put(candidate.product, candidate);
        regression.add(candidate.column);
    }

    private void release(Candidate candidate) {
        held.remove(candidate.product);
        regression.remove(candidate.column);
    }

    private void moveSteps() {
        for (Candidate term : List.copyOf(held.values())) {
            for (Shape step : term.product.shapes()) {
                if (step.isStep() && !step.axis().isBinary() && isOpen() && held.containsKey(term.product)) {
                    move(term, step);
                }
            }
        }
    }

    private void move(Candidate term, Shape step) {
        Product parent = term.product.without(step);
        parent.fill(scratch, arm, 0, scratch.length);
        double[] jump = new double[scratch.length];
        Sweeps.add(jump, regression.coefficient(term.column), scratch, jump.length);
        Thresholds.better(step, jump, regression.residuals(), rows.weights(), MOVE * regression.noise() * term.discount)
                .map(parent::times)
                .filter(moved -> !held.containsKey(moved))
                .flatMap(this::candidate)
                .ifPresent(moved -> {
                    moved.discount = term.discount;
                    release(term);
                    hold(moved);
                });
    }

    private void prune() {
        while (true) {
            double noise = Math.max(regression.noise(), exact / rows.size());
            held.values()
                    .forEach(term -> term.worth = regression.loss(term.column) / (noise * term.discount * term.price));
            Optional<Candidate> weakest = held.values().stream()
                    .filter(term -> term.worth < KEPT)
                    .reduce((earlier, later) -> Ties.beats(later.worth, earlier.worth) ? earlier : later);
            if (weakest.isEmpty()) {
                return;
            }
            release(weakest.get());
        }
    }
}
