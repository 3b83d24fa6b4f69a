package org.counterweight.engine;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.counterweight.core.InputException;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.core.spi.Procedure;
import org.counterweight.engine.install.Services;
import org.counterweight.engine.parts.Question;
import org.counterweight.engine.plan.Adviser;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.Comparisons;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.plan.SourceFile;
import org.counterweight.engine.plan.Wording;
import org.counterweight.engine.run.Inquiry;
import org.counterweight.engine.source.FileRead;
import org.counterweight.tables.parts.Parts;

/** An analysis, with the engine that answers it. Each form of result that the API has is a view of a procedure's answer. */
record Asked(Services services, Wording wording, SourceFile source, AnalysisRequest call) implements Question {
    @Override
    public FileRead request() {
        return Adviser.of(services.catalog(), wording, call)
                .around(() -> FileRead.of(
                        source, call, isColumn -> List.of(Plan.of(services.catalog(), call.quoting(isColumn)))));
    }

    @Override
    public FileRead request(List<String> estimators) {
        return wording.around(() -> FileRead.of(
                source,
                call,
                isColumn -> Comparisons.of(services.catalog(), call.quoting(isColumn), estimators)
                        .plans()));
    }

    @Override
    public List<Path> pluginJars() {
        return services.pluginJars();
    }

    @Override
    public Estimate estimate(Parts table) {
        return ofOneOutcome(inquiry(call, table)).whole().orElseThrow().orThrow();
    }

    @Override
    public Map<String, Attempt> estimateEach(Parts table) {
        return inquiry(call.withUnlisted("each-outcome", "true"), table)
                .answer()
                .parts();
    }

    @Override
    public GroupedEstimate estimateBy(Parts table, String column) {
        Procedure.Answer answer = ofOneOutcome(inquiry(call.withUnlisted("by", column), table));
        return new GroupedEstimate(column, answer.whole().orElseThrow(), answer.parts(), answer.equality());
    }

    @Override
    public Map<String, Attempt> compare(Parts table, List<String> estimators) {
        return ofOneOutcome(inquiry(call, table).comparing(estimators)).parts();
    }

    private Inquiry inquiry(AnalysisRequest asked, Parts table) {
        return Inquiry.of(new Inquiry.Desk(services, wording, source), asked, table);
    }

    private Procedure.Answer ofOneOutcome(Inquiry inquiry) {
        int count = inquiry.outcomes().size();
        if (count > 1) {
            throw new InputException(wording.of(
                    "--outcome names " + count
                            + " columns, but a comparison, --by, --weights-out, --table-out and --save serve one. Make one call for each.",
                    List.of()));
        }
        return inquiry.answer();
    }
}
