package org.counterweight.estimators.survival;

import java.util.Arrays;
import java.util.List;

/** An arm's life table, with the weight of the rows at risk at any time. */
final class RiskSets {

    private final LifeTable table;
    private final RiskWeights weights;
    private final double[] carried;
    private final double[] atRisk;

    /** The carried weights are those of the rows at risk after each span but the last. */
    RiskSets(LifeTable table, RiskWeights weights, double[] carried) {
        this.table = table;
        this.weights = weights;
        this.carried = Arrays.copyOf(carried, carried.length + 1);
        atRisk = table.atRisk(weights.cuts(), carried);
    }

    LifeTable table() {
        return table;
    }

    RiskWeights weights() {
        return weights;
    }

    /** Returns the weight at risk at each of the table's times. The array must not be changed. */
    double[] atRisk() {
        return atRisk;
    }

    /** Returns the weight of the events and of the rows at risk at each of some other times. */
    double[][] at(Times times) {
        double[][] found = new double[2][times.size()];
        List<Double> cuts = weights.cuts();
        for (int k = 0, next = 0, span = 0; k < times.size(); k++) {
            while (next < table.size() && table.time(next) < times.at(k)) {
                next++;
            }
            while (span < cuts.size() && cuts.get(span) < times.at(k)) {
                span++;
            }
            boolean within = next < table.size() && (span == cuts.size() || table.time(next) <= cuts.get(span));
            found[0][k] = within && table.time(next) == times.at(k) ? table.events(next) : 0;
            found[1][k] = within ? atRisk[next] : carried[span];
        }
        return found;
    }
}
