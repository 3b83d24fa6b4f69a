package org.counterweight.variance;

import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Sample;

/**
 * How rows are gathered into clusters for a {@link Tally}.
 *
 * @param label each row's cluster
 * @param layout where a cluster's rows lie
 * @param kept the labels of the clusters whose own totals are wanted
 * @param listed how many of the heaviest clusters to name
 */
record Grouping(Expr label, Layout layout, Set<Double> kept, int listed) implements Serializable {
    enum Layout {
        /** Each row is a cluster, and the sandwich has no factor for their number. */
        ROWS,
        CONSECUTIVE,
        SCATTERED
    }

    /** Returns the sample's one or two sets of clusters, or else its rows. */
    static List<Grouping> of(Sample sample, Task task) {
        return Stream.concat(
                        Stream.of(sample.cluster()
                                .map(label -> new Grouping(label, Layout.CONSECUTIVE, Set.of(), 0))
                                .orElseGet(() -> new Grouping(task.row(), Layout.ROWS, Set.of(), 0))),
                        sample
                                .crossedCluster()
                                .map(label -> new Grouping(label, Layout.SCATTERED, Set.of(), 0))
                                .stream())
                .toList();
    }

    Grouping keeping(List<Double> labels) {
        return new Grouping(label, layout, Set.copyOf(labels), 0);
    }

    Grouping listing(int most) {
        return new Grouping(label, layout, Set.of(), most);
    }

    boolean isRows() {
        return layout == Layout.ROWS;
    }
}
