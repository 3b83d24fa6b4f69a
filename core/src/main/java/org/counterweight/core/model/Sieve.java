package org.counterweight.core.model;

import java.util.List;
import org.counterweight.core.expr.Design;

/** Makes designs from one sample's covariates in one basis. Each starts with the constant. */
public interface Sieve {
    /**
     * Returns each covariate's terms up to a degree and, with interactions, all products of total degree up to it.
     *
     * @throws org.counterweight.core.InputException if the sample has too few rows for them
     */
    Terms terms(int degree, boolean interactions);

    /**
     * Returns growing designs to choose among: main effects, then squares, pairwise products and cubes. With
     * interactions the rungs are degrees 1 to 3. Higher rungs are left out where they add nothing, have too many terms
     * for the smallest arm, or would cost too much.
     */
    List<Terms> ladder(boolean interactions, long smallestArm);

    /** Returns the terms of {@link #terms} before any is dropped, for a penalised fit. There may be more of them than rows. */
    Design expansion(int degree, boolean interactions);

    /**
     * Returns the first independent terms, raising the degree as far as needed; there are fewer only if the covariates have no more. Within a degree they go by name, so the order of the covariates does not matter.
     */
    Terms leading(int count, int leastDegree, boolean interactions);

    /** Returns the terms of exactly one degree, without products, in the order of their covariates' names. */
    Design ofDegree(int degree);

    /** Returns any design without its dependent terms. It need not start with the constant. */
    Terms independent(String description, Design design);

    /**
     * Searches for terms beyond the main effects: products of steps, hinges and powers. Models call {@link Task#find}, so that what was found
     * is reported.
     *
     * @param task the one whose sample and covariates this sieve has
     */
    Findings find(Task task, Search search);
}
