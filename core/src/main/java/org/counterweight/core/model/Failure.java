package org.counterweight.core.model;

import java.util.List;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Parameter;

/**
 * What to tell the user if a step has no solution. The solver puts what it found between the two.
 *
 * @param problem a sentence without its full stop, as in "The compliance model cannot be fitted"
 * @param remedy whole sentences
 */
public record Failure(String problem, String remedy) {
    static Failure of(List<Parameter> parameters) {
        return new Failure(
                "The equations for the "
                        + Phrases.list(parameters.stream().map(Parameter::name).toList()) + " cannot be solved",
                "Try fewer covariates or a lower --degree.");
    }

    /** Returns the error for a finding, which is a clause without a full stop. */
    public NoSolutionException because(String finding) {
        return new NoSolutionException(problem + ": " + finding + ". " + remedy);
    }
}
