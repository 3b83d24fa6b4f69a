package org.counterweight.engine.diagnose;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.spi.Diagnostic;

/** A diagnostic that applies to every estimator. These are part of the engine, so that no installation can lack them. */
public abstract class BuiltInCheck extends NamedProvider implements Diagnostic {

    BuiltInCheck(String id, String summary) {
        super(id, summary);
    }

    /** Returns the engine's own checks, and then the installed ones. */
    public static List<Diagnostic> with(List<Diagnostic> installed) {
        boolean checksTerms = installed.stream().map(Diagnostic::id).anyMatch(UncheckedTerms.CHECK::equals);
        return Stream.concat(
                        always().stream(),
                        Stream.concat(
                                installed.stream(), checksTerms ? Stream.empty() : Stream.of(new UncheckedTerms())))
                .toList();
    }

    private static List<Diagnostic> always() {
        return List.of(
                new OutOfRange(),
                new DependsOnZero(),
                new FewEvents(),
                new SmallArm(),
                new WeightsCheck(),
                new ManyTerms(),
                new InfluentialRow(),
                new AliasedTerms());
    }

    /** Returns the arms of every split. Without any, the whole sample is the one arm. */
    static List<Arm> arms(Review review) {
        return review.splits().isEmpty()
                ? List.of(new Arm(
                        "", "the rows", Expr.one(), review.task().sample().size()))
                : review.splits().stream().flatMap(arms -> arms.all().stream()).toList();
    }

    /** Returns this check's warning, if there is a message. */
    final List<Warning> warn(Optional<String> message) {
        return message.map(text -> new Warning(id(), text)).stream().toList();
    }

    /** Returns the task of the table's own rows. A unit's row has only its last outcome. */
    static Task table(Review review) {
        return review.task().followsUnits() ? review.task().history().rows() : review.task();
    }
}
