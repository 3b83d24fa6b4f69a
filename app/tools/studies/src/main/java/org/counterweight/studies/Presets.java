package org.counterweight.studies;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.counterweight.studies.Cell.Entry;

/** The papers' tables, as cells. */
public final class Presets {
    private static final String WRONG_INSTRUMENT = " --instrument-terms noise";
    private static final String WRONG_BASELINES = " --treatment-baseline-terms noise --outcome-baseline-terms noise";
    private static final String WRONG_EFFECT = " --effect-terms noise";
    private static final String WRONG_COMPLIANCE = " --compliance-terms noise";
    private static final List<String> BALANCING =
            List.of("both-right", "wrong-propensity", "local", "wrong-outcome", "both-wrong");

    private Presets() {}

    /** Returns each preset's cells, by its name. */
    public static Map<String, List<Cell>> all() {
        Map<String, List<Cell>> presets = new LinkedHashMap<>();
        List<Entry> robust = Stream.concat(robustEntries("MR", "iv-mr"), robustEntries("B-MR", "iv-bounded-mr"))
                .toList();
        Entry balancing = entry("CBE", "iv-calibration --form ratio");
        presets.put(
                "ahz-1",
                sizes(
                        "instrument",
                        "",
                        join(List.of(entry("Naive", "naive")), robust, List.of(entry("HIR", "iv-series"), balancing)),
                        500,
                        1000));
        presets.put("ahz-preprint-2", sizes("instrument", "", join(robust, List.of(balancing)), 500, 1000));
        for (int table = 1; table <= BALANCING.size(); table++) {
            presets.put(
                    "fillny-5." + table,
                    balancingCells(
                            BALANCING.get(table - 1),
                            table <= 3 ? List.of("0", "0.33", "0.67", "1") : List.of("0", "0.13", "0.27", "0.4")));
        }
        List<Entry> proximal = List.of(
                entry("Naive", "regression --covariates x,w,z --treatment-proxies none --outcome-proxies none"),
                entry("P2SLS and RGMM", "proximal-2sls"),
                entry("PIPW", "proximal-ipw"),
                entry("PDR", "proximal-dr"),
                entry("GMM-d", "proximal-gmm --basis power"));
        presets.put(
                "as-1",
                join(
                        sizes("proxies", "--scenario I", proximal, 400, 800),
                        sizes("proxies", "--scenario II", proximal, 400, 800)));
        presets.put(
                "as-f.1",
                sizes(
                        "proxies",
                        "--scenario II",
                        List.of(
                                entry("Right q", "proximal-dr"),
                                        entry("Right q, efficient h", "proximal-dr --efficient-bridge"),
                                entry("Wrong q", "proximal-dr --weight-terms rootz"),
                                        entry(
                                                "Wrong q, efficient h",
                                                "proximal-dr --weight-terms rootz --efficient-bridge")),
                        600));
        String networks = " --learners joint-network,double-network --network-grid paper --folds 2 --network-count ";
        presets.put(
                "rs-models",
                sizes(
                        "networks",
                        "",
                        List.of(
                                entry("MR, 2 networks", "multiply-robust" + networks + 1),
                                entry("MR, 8 networks", "multiply-robust" + networks + 4),
                                entry("MR, 32 networks", "multiply-robust" + networks + 16),
                                entry(
                                        "MR, 8 and the true propensity",
                                        "multiply-robust --propensity-columns propensity" + networks + 4),
                                entry(
                                        "MR, 8 and the true outcomes",
                                        "multiply-robust --treated-outcome-columns mean1 --control-outcome-columns mean0"
                                                + networks + 4),
                                entry("nAIPW, best of 32 by geo", "normalized-aipw" + networks + 16)),
                        750));
        return presets;
    }

    /** In each of the three sets M1 to M3 some models are right, and the others see noise in place of x. */
    private static Stream<Entry> robustEntries(String label, String id) {
        return Stream.of(
                entry(label + " (All)", id),
                entry(label + " (M1)", id + WRONG_INSTRUMENT),
                entry(label + " (M2)", id + WRONG_EFFECT + WRONG_BASELINES),
                entry(label + " (M3)", id + WRONG_COMPLIANCE + WRONG_BASELINES),
                entry(label + " (None)", id + WRONG_INSTRUMENT + WRONG_COMPLIANCE + WRONG_EFFECT + WRONG_BASELINES));
    }

    private static List<Cell> balancingCells(String scenario, List<String> betas) {
        List<Entry> entries = List.of(
                entry("True", "ipw --no-normalize --propensity-columns propensity"),
                entry("GLM", "ipw --no-normalize"),
                entry("GAM", "ipw --no-normalize --basis spline"),
                entry("DR", "tmle"),
                entry("CBPS", "cbps"),
                entry("oCBPS", "optimal-cbps --baseline-terms x2,x3,x4 --effect-terms x1"));
        return Stream.of(300, 1000)
                .flatMap(rows -> betas.stream()
                        .map(beta -> new Cell(
                                "balancing",
                                Flags.parse("--scenario " + scenario + " --beta1 " + beta),
                                rows,
                                entries)))
                .toList();
    }

    private static List<Cell> sizes(String design, String options, List<Entry> entries, int... rows) {
        return Arrays.stream(rows)
                .mapToObj(size -> new Cell(design, Flags.parse(options), size, entries))
                .toList();
    }

    private static Entry entry(String label, String call) {
        return new Entry(label, Flags.parse("--estimator " + call));
    }

    @SafeVarargs
    private static <T> List<T> join(List<T>... parts) {
        List<T> joined = new ArrayList<>();
        for (List<T> part : parts) {
            joined.addAll(part);
        }
        return joined;
    }
}
