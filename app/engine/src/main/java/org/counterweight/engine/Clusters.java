package org.counterweight.engine;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;

/** The clusters among some rows. */
final class Clusters {
    private static final int FEW = 30;
    private static final int FEW_IN_AN_ARM = 10;

    private final String name;
    private final Collection<int[]> members;

    Clusters(Table table, String name, int[] rows) {
        this.name = name;
        members = Levels.split(table.column(name), rows).values();
    }

    long count() {
        return members.size();
    }

    /** Returns the rows, cluster by cluster. */
    int[] order() {
        return members.stream().flatMapToInt(Arrays::stream).toArray();
    }

    /** Refuses an arm that lies in one cluster, whose variance would count as zero, and warns of few clusters. */
    Optional<Warning> check(List<ArmCoding> splits) {
        String finding = count() < FEW ? "There are only " + count() + " clusters" : "";
        for (ArmCoding split : splits) {
            for (int position = 0; position < split.size(); position++) {
                int arm = position;
                long reached = members.stream()
                        .filter(rows -> Arrays.stream(rows).anyMatch(row -> split.armOf(row) == arm))
                        .count();
                if (reached < 2) {
                    throw new InputException(
                            Phrases.sentence(split.describe(arm)) + " all lie in one cluster of " + Phrases.quote(name)
                                    + ", so their variance cannot be estimated. Cluster at a finer level.");
                }
                if (reached < FEW_IN_AN_ARM && finding.isEmpty()) {
                    finding = Phrases.sentence(split.describe(arm)) + " lie in only " + reached + " clusters";
                }
            }
        }
        return finding.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        new Warning(
                                "few-clusters",
                                finding + " of " + Phrases.quote(name)
                                        + ", so the standard error is likely too small. Read the interval as a lower bound on the uncertainty."));
    }
}
