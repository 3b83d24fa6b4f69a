package org.counterweight.cli;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.Input;
import org.counterweight.core.Table;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;

/** Reads a table into this process. */
final class LocalBackend implements Backend {
    @Override
    public Input read(Counterweight engine, Call call) {
        List<String> compared = call.compared();
        return new Local(
                engine,
                compared == null
                        ? engine.read(call.source(), call.analysis())
                        : engine.read(call.source(), call.analysis(), compared),
                call.analysis());
    }

    private record Local(Counterweight engine, Table table, Analysis analysis) implements Input {
        @Override
        public Estimate estimate() {
            return engine.estimate(table, analysis);
        }

        @Override
        public GroupedEstimate estimateBy(String column) {
            return engine.estimateBy(table, analysis, column);
        }

        @Override
        public Map<String, Attempt> compare(List<String> estimators) {
            return engine.compare(table, analysis, estimators);
        }

        @Override
        public void writeWeights(
                Writer writer, Optional<String> id, Optional<Estimate> overall, Map<String, Estimate> groups)
                throws IOException {

            new WeightsFile(table, id, overall.flatMap(Estimate::rowDetails), WeightsFile.details(groups))
                    .writeTo(writer, true);
        }
    }
}
