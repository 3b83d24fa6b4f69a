package org.counterweight.core.model;

import java.util.List;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.rows.Sample;

/** What a {@link Search} found. Only the sieve implements this; it may gain methods. */
public interface Findings {

    /** Returns the constant, the main effects and the found terms. */
    Terms terms();

    /** Returns the found terms alone, standardised, and named as they would be written among the covariates. */
    Design found();

    /** Returns the terms with which the effect of a response's arm varies, by the response's position in the search. */
    Design modifiers(int response);

    /** Returns the main effects and found terms that have no covariate but those of a response's modifiers. */
    Design related(int response);

    /** Returns the rows that were searched, in this process, and weighted to stand for all. Further choices cost little on them. */
    Sample rows();

    /** Returns the doubts that the search raised, which the engine reports. */
    List<Warning> warnings();
}
