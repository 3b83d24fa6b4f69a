package org.counterweight.bases.search;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** One search: it screens products by sums over bins, adds those that pay their price exactly, and removes those that no longer do. */
final class Pursuit {
    private static final int ROUNDS = 25;

    /** A round keeps so many pairs of a parent and a covariate, so many shapes of each, and adds so many of those at most. */
    private static final int PAIRS = 40;

    private static final int SHAPES = 6;
    private static final int ADDED = 8;

    private static final int FEW = 6;

    /** A term is removed once its statistic is under this share of its price. */
    private static final double KEPT = 0.6;

    /** A candidate under this share of its price waits for a later round. */
    private static final double HOPEFUL = 0.4;

    /** The price of moving a step. */
    private static final double MOVE = 8;

    /** The cost of a round grows with the square of the main effects, so only this many are parents. */
    private static final int MOST_PARENTS = 600;

    /** With more main effects than this, they are parents without the arm only. */
    private static final int MOST_BY_ARM = 150;

    private final SearchedRows rows;
    private final double[] arm;
    private final Regression regression;
    private final Admission admission;
    private final Screen screen;
    private final List<Product> mains;
    private final List<Product> mainParents;

    /** A sum of squares this small is rounding error. */
    private final double exact;

    private final Map<Product, Candidate> held = new LinkedHashMap<>();

    /** The last round's products, whose sums need not be made again. */
    private Map<Product, Optional<Candidate>> known = new HashMap<>();

    /**
     * Prepares the search of a response's values.
     *
     * @param arm the arm's values, or none
     * @param controls further columns that are always held
     */
    Pursuit(SearchedRows rows, double[] response, double[] arm, List<double[]> controls) {
        this.rows = rows;
        this.arm = arm.length == 0 ? arm : rows.centred(arm);
        double[] centred = rows.centred(response);
        exact = 1e-12 * Sweeps.dot(rows.weights(), centred, centred);
        regression = new Regression(rows, centred);
        if (arm.length > 0) {
            regression.add(regression.column(this.arm));
        }
        controls.forEach(control -> regression.add(regression.column(control)));
        admission = new Admission(rows, regression, response, this.arm);
        screen = new Screen(rows, this.arm, PAIRS, SHAPES);
        mains = rows.axes().stream()
                .map(axis -> Product.ONE.times(Shape.main(axis)))
                .toList();
        mainParents = mains.size() <= MOST_PARENTS ? mains : mostRelated(centred);
    }

    private List<Product> mostRelated(double[] response) {
        Map<Product, Double> sizes = new HashMap<>();
        for (Product main : mains) {
            double[] x = rows.centred(main.shapes().get(0).axis().values());
            sizes.put(main, -Ties.rounded(Math.abs(Sweeps.dot(rows.weights(), x, response))));
        }
        return mains.stream()
                .sorted(Comparator.comparing(sizes::get))
                .limit(MOST_PARENTS)
                .toList();
    }

    /**
     * Returns the products held at the end. Of many parents, most yield nothing round after round, so all are screened only at the start and when
     * nothing else is left. In between, only those that are new or that did well are. A brief search stops once it has a few beyond the main effects.
     */
    List<Product> run(boolean brief) {
        Set<Product> resting = new HashSet<>();
        for (int round = 0; round < ROUNDS && admission.room() > 0 && !isExact(); round++) {
            boolean thorough = resting.isEmpty();
            List<Product> parents = parents();
            parents.removeIf(parent -> !parent.shapes().isEmpty() && resting.contains(parent));
            List<Screen.Pair> pairs = screen.score(parents, regression.residuals(), floor(), this::lines);
            if (!thorough || parents.size() > BinSums.PANEL) {
                resting.addAll(parents);
                pairs.forEach(pair -> resting.remove(pair.parent()));
            }
            Set<Product> before = Set.copyOf(held.keySet());
            add(candidates(pairs));
            moveSteps();
            offerPolynomials();
            prune();
            if (brief && held.keySet().stream().filter(term -> !term.isMain()).count() >= FEW) {
                break;
            }
            if (before.equals(held.keySet())) {
                if (thorough) {
                    break;
                }
                resting.clear();
            }
        }
        return List.copyOf(held.keySet());
    }

    /** Returns the least screened gain that is worth an exact test. The more terms are held, the more the screen understates it. */
    private double floor() {
        return regression.noise() * Math.max(1, KEPT * admission.price(2) / (1 + held.size() / (double) ADDED));
    }

    private boolean isExact() {
        return regression.sumOfSquares() <= exact;
    }

    /** Returns the constant, each term held, each less one shape, and the main effects; and all of those times the arm. */
    private List<Product> parents() {
        Set<Product> plain = new LinkedHashSet<>(List.of(Product.ONE));
        for (Product term : held.keySet()) {
            plain.add(term.withArm(false));
            term.shapes().forEach(shape -> plain.add(term.without(shape).withArm(false)));
        }
        plain.removeIf(parent -> parent.shapes().size() == Product.MOST_SHAPES);
        Set<Product> parents = new LinkedHashSet<>(plain);
        parents.addAll(mainParents);
        if (arm.length > 0) {
            List.copyOf(mains.size() <= MOST_BY_ARM ? parents : plain)
                    .forEach(parent -> parents.add(parent.withArm(true)));
        }
        return new ArrayList<>(parents);
    }

    /** Returns the positions of the covariates whose line times a parent is held. */
    private BitSet lines(Product parent) {
        BitSet lines = new BitSet();
        if (parent.equals(Product.ONE)) {
            rows.axes().forEach(axis -> lines.set(axis.position()));
        }
        for (Product term : held.keySet()) {
            if (term.byArm() == parent.byArm()
                    && term.shapes().size() == parent.shapes().size() + 1) {
                for (Shape shape : term.shapes()) {
                    if (shape.kind() == Shape.Kind.LINE && term.without(shape).equals(parent)) {
                        lines.set(shape.axis().position());
                    }
                }
            }
        }
        return lines;
    }

    private List<Candidate> candidates(List<Screen.Pair> pairs) {
        Set<Product> products = new LinkedHashSet<>();
        if (arm.length > 0) {
            mains.forEach(main -> products.add(main.withArm(true)));
            held.keySet().forEach(term -> products.add(term.withArm(!term.byArm())));
        }
        for (Screen.Pair pair : pairs) {
            products.add(pair.parent());
            // Beside its parent, a step spans what its complement does.
            boolean spanned = pair.parent().shapes().isEmpty()
                    || (pair.parent().isMain() && !pair.parent().byArm())
                    || held.containsKey(pair.parent());
            pair.shapes().stream()
                    .filter(shape -> !spanned || shape.kind() != Shape.Kind.BELOW)
                    .forEach(shape -> products.add(pair.parent().times(shape)));
        }
        Map<Product, Optional<Candidate>> next = new LinkedHashMap<>();
        for (Product product : products) {
            if (!product.shapes().isEmpty() && (product.byArm() || !product.isMain()) && !held.containsKey(product)) {
                next.put(product, known.computeIfAbsent(product, admission::admit));
            }
        }
        known = next;
        return next.values().stream().flatMap(Optional::stream).toList();
    }

    private void add(List<Candidate> candidates) {
        Map<Candidate, Double> statistics = new LinkedHashMap<>();
        for (Candidate candidate : candidates) {
            candidate.setDiscount(1);
            statistics.put(candidate, 0.0);
        }
        for (int added = 0; added < ADDED && held.size() < admission.room() && !isExact(); added++) {
            statistics.replaceAll((candidate, before) -> candidate.statistic());
            statistics
                    .entrySet()
                    .removeIf(
                            entry -> entry.getValue() < HOPEFUL * entry.getKey().price());
            Optional<Candidate> best = confirmed(statistics);
            if (best.isEmpty()) {
                return;
            }
            statistics.remove(best.get());
            hold(best.get());
        }
    }

    /** Returns the candidate whose statistic most exceeds its price, if any does. Only the leaders have their discounts measured. */
    private Optional<Candidate> confirmed(Map<Candidate, Double> statistics) {
        Set<Candidate> measured = new HashSet<>();
        while (true) {
            Optional<Candidate> best = Optional.empty();
            double most = 0;
            for (Map.Entry<Candidate, Double> entry : statistics.entrySet()) {
                if (Ties.beats(entry.getValue(), most + entry.getKey().price())) {
                    best = Optional.of(entry.getKey());
                    most = entry.getValue() - entry.getKey().price();
                }
            }
            if (best.isEmpty() || !measured.add(best.get())) {
                return best;
            }
            best.get().measureDiscount(rows);
            statistics.put(best.get(), best.get().statistic());
        }
    }

    private void hold(Candidate candidate) {
        held.put(candidate.product(), candidate);
        regression.add(candidate.column());
    }

    private void release(Candidate candidate) {
        held.remove(candidate.product());
        regression.remove(candidate.column());
    }

    private void moveSteps() {
        for (Candidate term : List.copyOf(held.values())) {
            for (Shape step : term.product().shapes()) {
                if (step.isStep() && !step.axis().isBinary() && !isExact() && held.containsKey(term.product())) {
                    move(term, step);
                }
            }
        }
    }

    private void move(Candidate term, Shape step) {
        Product parent = term.product().without(step);
        double[] values = new double[rows.size()];
        parent.fill(values, arm, 0, values.length);
        double price = MOVE * regression.noise() * term.discount();
        Thresholds.better(
                        step,
                        values,
                        regression.coefficient(term.column()),
                        regression.residuals(),
                        rows.weights(),
                        price)
                .map(parent::times)
                .filter(moved -> !held.containsKey(moved))
                .flatMap(admission::admit)
                .ifPresent(moved -> {
                    moved.setDiscount(term.discount());
                    release(term);
                    hold(moved);
                });
    }

    /**
     * A hinge may beat a true square or product by chance, and many more terms must then mend it. Beside those, the true one adds too little to
     * pay. So it is held on trial wherever several terms have its covariates, and pruning decides.
     */
    private void offerPolynomials() {
        Set<Product> seen = new HashSet<>();
        for (Product term : List.copyOf(held.keySet())) {
            Product smooth = term.polynomial();
            if (!term.isMain() && !seen.add(smooth) && !held.containsKey(smooth) && held.size() < admission.room()) {
                known.computeIfAbsent(smooth, admission::admit)
                        .filter(candidate -> candidate.statistic() > 0)
                        .ifPresent(candidate -> {
                            candidate.measureDiscount(rows);
                            hold(candidate);
                        });
            }
        }
    }

    private void prune() {
        while (true) {
            double noise = Math.max(regression.noise(), exact / rows.size());
            Optional<Candidate> weakest = Optional.empty();
            double least = KEPT;
            for (Candidate term : held.values()) {
                double share = regression.loss(term.column()) / (noise * term.discount() * term.price());
                if (Ties.beats(least, share)) {
                    weakest = Optional.of(term);
                    least = share;
                }
            }
            if (weakest.isEmpty()) {
                return;
            }
            release(weakest.get());
        }
    }
}
