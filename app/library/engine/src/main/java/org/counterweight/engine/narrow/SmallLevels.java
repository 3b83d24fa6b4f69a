package org.counterweight.engine.narrow;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import org.counterweight.core.Input;
import org.counterweight.core.Phrases;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.sample.ArmCoding;
import org.counterweight.engine.sample.Census;
import org.counterweight.engine.sample.RowFilter;

/**
 * A covariate whose levels are too small to balance, such as families of three. The arms can be compared only within those of its levels that have both.
 *
 * @param mixed how many levels have both arms
 * @param lost the share of the target at the other levels
 */
public record SmallLevels(String column, long levels, long mixed, double lost) {

    /** A category with no more levels than this lacks overlap where it lacks an arm, however small the table. */
    private static final int FEW_LEVELS = 10;

    /** A level is small if the smaller arm's share of it would be under so many rows, ... */
    private static final double SMALL = 20;

    /** ... and leaves no freedom for other covariates with under so many. */
    private static final double TINY = 2.5;

    /** With under so many rows for each level, one arm is missing from so many that no fit need be tried. */
    private static final int HOPELESS = 10;

    /**
     * Returns such a covariate, if there is one.
     *
     * @param failed whether balancing has been tried. Until then only the categories with the smallest levels are counted
     */
    public static Optional<SmallLevels> find(
            RowFilter.Kept kept, Census census, Plan plan, ArmCoding arms, OptionalDouble focal, boolean failed) {
        List<String> columns = plan.call().columns(Input.COVARIATES).stream()
                .filter(name ->
                        census.tallies().containsKey(name) && census.isCoded(name) && census.count(name) > FEW_LEVELS)
                .filter(name -> failed || census.rows() < (long) HOPELESS * census.count(name))
                .sorted(Comparator.comparingInt(census::count).reversed().thenComparing(Comparator.naturalOrder()))
                .toList();
        if (columns.isEmpty() || arms.size() != 2) {
            return Optional.empty();
        }
        LevelCount whole = LevelCount.total(kept.pipeline(), arms, plan);
        double smaller = Collections.min(whole.weights().values()) / whole.target(OptionalDouble.empty());
        for (String name : columns) {
            Collection<LevelCount> all =
                    new TreeMap<>(kept.pipeline().parts().reduce(LevelCount.byLevel(name, arms, plan))).values();
            List<LevelCount> lacking =
                    all.stream().filter(level -> level.arms().size() < 2).toList();
            double lost =
                    lacking.stream().mapToDouble(level -> level.target(focal)).sum() / whole.target(focal);
            boolean small = lost > Counterparts.MOST && smaller * meanRows(lacking) < SMALL;
            if (lacking.size() < all.size() && (small || (failed && smaller * meanRows(all) < TINY))) {
                return Optional.of(new SmallLevels(name, all.size(), all.size() - lacking.size(), lost));
            }
        }
        return Optional.empty();
    }

    private static double meanRows(Collection<LevelCount> levels) {
        return levels.stream().mapToLong(LevelCount::rows).average().orElseThrow();
    }

    /** Says what the estimate is of, once the category is swept out. */
    public String note() {
        return "The levels of " + column
                + " are too small to balance, so each level's mean is swept out. This is the effect within "
                + (mixed == levels
                        ? "its " + Phrases.count(levels, "level")
                        : "the " + Phrases.count(mixed) + " of its " + Phrases.count(levels, "level")
                                + " that have both arms, which hold " + Phrases.percent(1 - lost) + " of the target")
                + ".";
    }
}
