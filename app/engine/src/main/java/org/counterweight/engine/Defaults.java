package org.counterweight.engine;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.Role;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Bridge;
import org.counterweight.core.spi.DualObjective;
import org.counterweight.core.spi.SieveBasis;
import org.counterweight.core.spi.VarianceStrategy;

/** The only place outside their own modules that names built-in providers. */
final class Defaults {
    static final String READER = "csv";
    static final String WORKBOOK_READER = "xlsx";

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

    static String estimator(Set<Role> roles) {
        if (roles.contains(Role.INSTRUMENT)) {
            return "iv-calibration";
        }
        return roles.contains(Role.TREATMENT_PROXIES) || roles.contains(Role.OUTCOME_PROXIES)
                ? "proximal-gmm"
                : "calibration";
    }

    /** Returns an option's own default or, if it names a provider, its service's. */
    static Optional<String> of(Option<?> option) {
        return option.defaultText()
                .or(() -> Optional.ofNullable(PROVIDERS.get(option.type()))
                        .filter(id -> option.kind() == Option.Kind.PROVIDER));
    }
}
