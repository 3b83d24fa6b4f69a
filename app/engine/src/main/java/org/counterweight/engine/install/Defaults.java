package org.counterweight.engine.install;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.Input;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Bridge;
import org.counterweight.core.spi.DualObjective;
import org.counterweight.core.spi.SieveBasis;
import org.counterweight.core.spi.VarianceStrategy;

/** The only place outside their own modules that names built-in providers. */
public final class Defaults {
    public static final String READER = "csv";
    public static final String WORKBOOK_READER = "xlsx";

    private static final Map<Class<?>, String> PROVIDERS = Map.of(
            SieveBasis.class,
            "power",
            DualObjective.class,
            "inverse-logistic",
            VarianceStrategy.class,
            "sandwich",
            Bridge.class,
            "additive");

    private Defaults() {}

    /** Returns the estimator for the ids of some inputs. */
    public static String estimator(Set<String> inputs) {
        if (inputs.contains(Input.INSTRUMENT.id())) {
            return "iv-calibration";
        }
        return inputs.contains(Input.TREATMENT_PROXIES.id()) || inputs.contains(Input.OUTCOME_PROXIES.id())
                ? "proximal-gmm"
                : "calibration";
    }

    /** Returns an option's own default or, if it names a provider, its service's. */
    public static Optional<String> of(Option<?> option) {
        return option.defaultText()
                .or(() -> Optional.ofNullable(PROVIDERS.get(option.type()))
                        .filter(id -> option.kind() == Option.Kind.PROVIDER));
    }
}
