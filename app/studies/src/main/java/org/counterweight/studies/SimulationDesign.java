package org.counterweight.studies;

import java.util.List;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Provider;

/** A way of making data whose true effect is known. */
public interface SimulationDesign extends Provider {
    /** Returns the built-in designs. */
    static List<SimulationDesign> all() {
        return List.of(new InstrumentDesign(), new CurvedInstrumentDesign());
    }

    /**
     * Returns the design with this id.
     *
     * @throws InputException if there is none
     */
    static SimulationDesign named(String id) {
        return all().stream()
                .filter(design -> design.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new InputException("There is no design " + Phrases.quote(id) + ". "
                        + Phrases.suggestion(
                                id, all().stream().map(Provider::id).toList())));
    }

    /** Returns the true average treatment effect. */
    double effect();

    /** Draws a table. The same seed gives the same table on every machine. */
    Table draw(int rows, long seed);
}
