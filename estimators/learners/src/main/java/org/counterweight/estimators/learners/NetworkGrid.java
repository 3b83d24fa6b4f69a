package org.counterweight.estimators.learners;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.math.Keys;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.Kernel;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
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
    private final double[][] responses;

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
        responses = task.inMemory()
                .collect(List.of(task.treatment().indicator(), task.outcome().standardised()));
    }

    /** Returns a model for each setting, with one network for both heads or one for each. */
    List<Learner.Model> models(String id, boolean joint) {
        return shapes().stream()
                .map(shape -> new Learner.Model(
                        paper
                                ? id + " " + shape.widths() + " L1 " + shape.penalty() + " targeted "
                                        + shape.targetedPenalty()
                                : id,
                        (training, seed) -> predict(shape, joint, training, seed)))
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

    private Learner.Prediction predict(Network.Shape shape, boolean joint, Sample training, long seed) {
        InMemory memory = task.inMemory();
        Network.Rows rows = new Network.Rows(covariates, responses[0], responses[1], memory.collect(training.weight()));
        Network outcome = train(rows, shape, joint ? Network.Heads.BOTH : Network.Heads.OUTCOME, seed);
        Network treatment = joint ? outcome : train(rows, shape, Network.Heads.TREATMENT, Keys.derive(seed, -1));
        Summary scale = task.outcome().summary();
        OutcomeModel standardised =
                new OutcomeModel(memory.attach(outcome.outcomes(rows, 1)), memory.attach(outcome.outcomes(rows, 0)));
        return new Learner.Prediction(
                Optional.of(memory.attach(treatment.logits(rows)).expit()),
                Optional.of(
                        standardised.map(value -> value.times(scale.deviation()).plus(scale.mean()))));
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
