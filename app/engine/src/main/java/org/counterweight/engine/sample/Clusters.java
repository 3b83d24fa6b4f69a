package org.counterweight.engine.sample;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.engine.parts.Job;
import org.counterweight.engine.parts.Part;
import org.counterweight.engine.parts.Parts;

/** The clusters among rows that are in the order of their clusters. */
public final class Clusters {
    private static final int FEW = 30;
    private static final int FEW_IN_AN_ARM = 10;
    private static final String ALL = "";

    private final String name;
    private final List<ArmCoding> splits;
    private final Map<String, Runs> runs;

    /** The number of runs of equal keys, with the keys at either end, where a run may go on in another part. */
    private record Runs(long count, double first, double last) implements Serializable {
        Runs plus(Runs later) {
            return count == 0
                    ? later
                    : later.count == 0
                            ? this
                            : new Runs(count + later.count - (last == later.first ? 1 : 0), first, later.last);
        }
    }

    public Clusters(String name, Parts sorted, List<ArmCoding> splits) {
        this.name = name;
        this.splits = splits;
        Map<String, Job<Runs>> jobs =
                new HashMap<>(Map.of(ALL, new Job<>(part -> runs(part, row -> true), Runs::plus)));
        for (ArmCoding split : splits) {
            for (int arm = 0; arm < split.size(); arm++) {
                jobs.put(split.describe(arm), runsAt(split.name(), split.value(arm)));
            }
        }
        runs = sorted.reduce(Job.all(jobs));
    }

    private static Job<Runs> runsAt(String name, double value) {
        return new Job<>(
                part -> {
                    Column column = part.column(name);
                    return runs(part, row -> column.value(row) == value);
                },
                Runs::plus);
    }

    private static Runs runs(Part part, IntPredicate counted) {
        Column keys = part.column(Storage.CLUSTER.name());
        long count = 0;
        double first = Double.NaN;
        double last = Double.NaN;
        for (int row : part.rows()) {
            if (keys.value(row) != last && counted.test(row)) {
                last = keys.value(row);
                first = count++ == 0 ? last : first;
            }
        }
        return new Runs(count, first, last);
    }

    public long count() {
        return Objects.requireNonNull(runs.get(ALL)).count;
    }

    /** Refuses an arm that lies in one cluster, whose variance would count as zero, and warns of few clusters. */
    public Optional<Warning> check() {
        String finding = count() < FEW ? "There are only " + count() + " clusters" : "";
        for (ArmCoding split : splits) {
            for (int arm = 0; arm < split.size(); arm++) {
                long reached = Objects.requireNonNull(runs.get(split.describe(arm))).count;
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
