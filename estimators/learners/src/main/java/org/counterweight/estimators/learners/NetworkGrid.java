package org.counterweight.estimators.learners;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Kernel;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Learner;

/** The settings to train networks at, and their training. */
final class NetworkGrid {
    static final Option<String> GRID = Option.choice(
            "network-grid",
            "The networks' settings: one that trains quickly, or Rostami and Saarela's 16 for each kind.",
            "quick",
            "paper");

    static final Option<Integer> COUNT = Option.integer(
                    "network-count", "How many of the 16 settings to train, drawn at random.", 1, 16)
            .withDefault("16")
            .onlyIf(settings -> settings.get(GRID).equals("paper"), "with --network-grid paper");

    private static final int QUICK_WIDTH = 16;
    private static final int QUICK_BATCH = 128;
    private static final int QUICK_STEPS = 600;
    private static final int QUICK_LEAST_EPOCHS = 3;
    private static final int PAPER_EPOCHS = 200;

    private final Task task;
    private final Kernel kernel;
    private final boolean paper;
    private final double[][] covariates;

    NetworkGrid(Task task, Kernel kernel) {
        if (task.covariates().isEmpty()) {
            throw new InputException("A network needs --covariates. Give some, or use another learner.");
        }
        this.task = task;
        this.kernel = kernel;
        paper = task.settings().get(GRID).equals("paper");
        // By name, so that the order of the covariates does not change which random start each one meets.
        covariates = task.inMemory()
                .collect(task.covariates().stream()
                        .sorted(Comparator.comparing(Covariate::name))
                        .map(Covariate::standardised)
                        .toList());
    }

    /** Returns a learner for each setting, with one network for both heads or one for each. */
    List<Learner> variants(String id, boolean joint) {
        return shapes().stream()
                .<Learner>map(shape -> new Variant(
                        paper
                                ? id + " " + shape.widths() + " L1 " + shape.penalty() + " targeted "
                                        + shape.targetedPenalty()
                                : id,
                        shape,
                        joint))
                .toList();
    }

    private List<Network.Shape> shapes() {
        if (!paper) {
            return List.of(new Network.Shape(Collections.nCopies(3, QUICK_WIDTH), 0.3, 0.3));
        }
        int wide = covariates.length;
        List<Network.Shape> shapes = new ArrayList<>();
        for (int outer : new int[] {Math.max(1, wide / 4), wide}) {
            for (double penalty : new double[] {0.01, 0.1}) {
                for (double targeted : new double[] {0, 0.1, 0.3, 0.7}) {
                    shapes.add(new Network.Shape(List.of(outer, wide, outer), penalty, targeted));
                }
            }
        }
        int[] order = IntStream.range(0, shapes.size()).toArray();
        shuffle(order, task.settings().seed());
        return Arrays.stream(order)
                .limit(task.settings().get(COUNT))
                .sorted()
                .mapToObj(shapes::get)
                .distinct()
                .toList();
    }

    /** A binary response takes the treatment head, and any other the outcome head. */
    private final class Variant extends NamedProvider implements Learner, Learner.Regression {

        private final Network.Shape shape;
        private final boolean joint;

        /** A joint network waits here, by its rows, seed and responses, until its other head is asked for. */
        private final Map<List<Object>, Network> trained = new ConcurrentHashMap<>();

        Variant(String id, Network.Shape shape, boolean joint) {
            super(id, "One setting of a network.");
            this.shape = shape;
            this.joint = joint;
        }

        @Override
        public Optional<Regression> regression(Task same, boolean binary) {
            return Optional.of(binary ? this::chance : this);
        }

        private Expr chance(Sample training, Expr response, long seed) {
            Expr outcome = task.outcome().standardised();
            Network.Rows rows = rows(training, response, outcome);
            Network network = joint
                    ? train(rows, shape, Network.Heads.BOTH, seed)
                    : train(rows, shape, Network.Heads.TREATMENT, Keys.derive(seed, -1));
            if (joint) {
                trained.put(List.of(training, seed, response, outcome), network);
            }
            return task.inMemory().attach(network.logits(rows)).expit();
        }

        @Override
        public Expr fit(Sample training, Expr response, long seed) {
            Network.Rows rows = rows(training, Expr.zero(), response);
            return task.inMemory()
                    .attach(train(rows, shape, Network.Heads.OUTCOME, seed).outcomes(rows, 0));
        }

        @Override
        public OutcomeModel fitInArms(Sample training, Arms arms, Expr response, long seed) {
            Network.Rows rows = rows(training, arms.indicator(), response);
            Network network = Objects.requireNonNullElseGet(
                    trained.remove(List.of(training, seed, arms.indicator(), response)),
                    () -> train(rows, shape, joint ? Network.Heads.BOTH : Network.Heads.OUTCOME, seed));
            return new OutcomeModel(
                    task.inMemory().attach(network.outcomes(rows, 1)),
                    task.inMemory().attach(network.outcomes(rows, 0)));
        }
    }

    private Network.Rows rows(Sample training, Expr treatment, Expr outcome) {
        double[][] columns = task.inMemory().collect(List.of(treatment, outcome, training.weight()));
        return new Network.Rows(covariates, columns[0], columns[1], columns[2]);
    }

    /** The paper's rate is constant. The quick one falls to zero, which settles the noise of the last batches. */
    private Network train(Network.Rows rows, Network.Shape shape, Network.Heads heads, long seed) {
        int[] order = IntStream.range(0, rows.size())
                .filter(i -> rows.weight()[i] > 0)
                .toArray();
        int batch = paper ? 3 * covariates.length : QUICK_BATCH;
        int batches = (order.length + batch - 1) / batch;
        int epochs = paper ? PAPER_EPOCHS : Math.max(QUICK_LEAST_EPOCHS, QUICK_STEPS / batches);
        Network network = new Network(kernel, covariates.length, shape, heads, batch, seed);
        List<Layer> layers = network.layers();
        for (int epoch = 0; epoch < epochs; epoch++) {
            shuffle(order, Keys.derive(seed, 100 + epoch));
            for (int part = 0; part < batches; part++) {
                int from = (int) ((long) order.length * part / batches);
                int to = (int) ((long) order.length * (part + 1) / batches);
                network.backpropagate(rows.select(Arrays.copyOfRange(order, from, to)));
                double share = paper ? 1 : 1 - (epoch + (double) part / batches) / epochs;
                layers.forEach(layer -> layer.update(share));
            }
        }
        return network;
    }

    private static void shuffle(int[] order, long key) {
        for (int i = order.length - 1; i > 0; i--) {
            int other = (int) ((i + 1) * Keys.uniform(Keys.derive(key, i)));
            int moved = order[i];
            order[i] = order[other];
            order[other] = moved;
        }
    }
}
