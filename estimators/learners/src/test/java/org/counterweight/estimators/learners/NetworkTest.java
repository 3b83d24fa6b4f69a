package org.counterweight.estimators.learners;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.internal.Kernel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NetworkTest {
    static final Kernel PLAIN = (left, weights, right, block) -> Arrays.stream(left)
            .map(a -> Arrays.stream(right)
                    .mapToDouble(b -> IntStream.range(0, block.size())
                            .mapToDouble(i -> a[i] * weights[i] * b[i])
                            .sum())
                    .toArray())
            .toArray(double[][]::new);

    @ParameterizedTest
    @ValueSource(strings = {"OUTCOME", "TREATMENT", "BOTH"})
    void gradientsMatchFiniteDifferences(Network.Heads heads) {
        SplittableRandom random = new SplittableRandom(1);
        Supplier<double[]> column = () -> random.doubles(20, -1, 1).toArray();
        Network.Rows rows = new Network.Rows(
                Stream.generate(column).limit(5).toArray(double[][]::new),
                random.ints(20, 0, 2).asDoubleStream().toArray(),
                column.get(),
                random.doubles(20, 0.5, 2).toArray());
        Network network = new Network(PLAIN, 5, new Network.Shape(List.of(4, 6, 3), 0.1, 0.7), heads, 20, 1);
        network.layers()
                .forEach(layer -> Arrays.stream(layer.weights)
                        .forEach(unit -> Arrays.setAll(unit, j -> random.nextDouble(-0.7, 0.9))));
        DoubleSupplier objective = () -> network.backpropagate(rows)
                + network.layers().stream().mapToDouble(Layer::penalty).sum();
        for (Layer layer : network.layers()) {
            network.backpropagate(rows);
            double[][] gradient = layer.gradient;
            for (int unit = 0; unit < gradient.length; unit++) {
                for (int j = 0; j < gradient[unit].length; j++) {
                    layer.weights[unit][j] += 1e-6;
                    double up = objective.getAsDouble();
                    layer.weights[unit][j] -= 2e-6;
                    double down = objective.getAsDouble();
                    layer.weights[unit][j] += 1e-6;
                    assertThat(gradient[unit][j]).isCloseTo((up - down) / 2e-6, within(1e-6));
                }
            }
        }
    }

    @Test
    void theTargetedPenaltyFallsOnTheTreatmentsPathThroughTheHiddenLayers() {
        List<Layer> layers =
                new Network(PLAIN, 1, new Network.Shape(List.of(1, 1), 1, 10), Network.Heads.BOTH, 1, 1).layers();
        assertThat(layers.stream().map(layer -> layer.penalties))
                .containsExactly(
                        new double[] {0, 11}, new double[] {0, 1}, new double[] {0, 0, 1, 1}, new double[] {0, 1, 11});
    }
}
