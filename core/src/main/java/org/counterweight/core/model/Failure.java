package org.counterweight.core.model;

import java.util.List;
import java.util.stream.Stream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Parameter;

/**
 * What to tell the user if a step has no solution. The solver puts what it found between the two.
 *
 * @param problem a sentence without its full stop, as in "The compliance model cannot be fitted"
 * @param remedy whole sentences of advice that names no change to the call
 * @param remedies changes to the call
 * @param extremeOf the code of a warning whose remedies it shares, or empty
 */
public record Failure(String problem, String remedy, List<Remedy> remedies, String extremeOf) {
    public Failure {
        remedies = List.copyOf(remedies);
    }

    public Failure(String problem, String remedy) {
        this(problem, remedy, List.of(), "");
    }

    public Failure with(Remedy... more) {
        return new Failure(
                problem,
                remedy,
                Stream.concat(remedies.stream(), Stream.of(more)).toList(),
                extremeOf);
    }

    public Failure asExtremeOf(String code) {
        return new Failure(problem, remedy, remedies, code);
    }

    static Failure of(List<Parameter> parameters) {
        return new Failure(
                "The equations for the "
                        + Phrases.list(parameters.stream().map(Parameter::name).toList()) + " cannot be solved",
                "Try fewer terms.");
    }

    /** Returns the error for a finding, which is a clause without a full stop. */
    public NoSolutionException because(String finding) {
        NoSolutionException none = new NoSolutionException((problem + ": " + finding + ". " + remedy).strip())
                .with(remedies.toArray(Remedy[]::new));
        return extremeOf.isEmpty() ? none : none.asExtremeOf(extremeOf);
    }
}
