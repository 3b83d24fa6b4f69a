package org.counterweight.studies;

import java.util.List;
import java.util.Map;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;

/** A way of making data whose true effect is known. */
public interface SimulationDesign extends Provider {
    /** Returns the built-in designs. */
    static List<SimulationDesign> all() {
        return List.of(
                new InstrumentDesign(),
                new CurvedInstrumentDesign(),
                new OfferDesign(),
                new TangledDesign(),
                new BalancingDesign(),
                new KangSchaferDesign(),
                new RolloutDesign(),
                new VisitsDesign(),
                new PathwayDesign(),
                new UnevenFollowUpDesign(),
                new NetworksDesign(),
                new ProxiesDesign(),
                new SchoolingDesign(),
                new ClinicDesign());
    }

    /**
     * Returns a design with its options set, named and written as on the command line.
     *
     * @throws InputException if there is no such design, or it does not take one of the options
     */
    static Simulation configure(String id, Map<String, String> options) {
        SimulationDesign design = all().stream()
                .filter(candidate -> candidate.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new InputException("There is no design " + Phrases.quote(id) + ". "
                        + Phrases.suggestion(
                                id, all().stream().map(Provider::id).toList())));
        for (String name : options.keySet()) {
            if (design.options().stream().noneMatch(option -> option.name().equals(name))) {
                throw new InputException("--" + name + " does not apply to the design " + id + ". Leave it out.");
            }
        }
        return design.configure(new Choices(options));
    }

    Simulation configure(Choices choices);

    /**
     * The options that were given.
     *
     * @param given their texts, by name
     */
    record Choices(Map<String, String> given) {
        <T> T get(Option<T> option) {
            return option.parse(
                    given.getOrDefault(option.name(), option.defaultText().orElseThrow()));
        }
    }
}
