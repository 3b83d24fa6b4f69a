package org.counterweight.variance;

/** Gives each row or cluster an exponential weight. No row is ever absent, so fewer replicates fail. */
public final class WeightedBootstrap extends Bootstrap {
    public WeightedBootstrap() {
        super(uniform -> -Math.log(uniform));
    }

    @Override
    public String id() {
        return "weighted-bootstrap";
    }

    @Override
    public String summary() {
        return "A bootstrap with exponential weights, under which no row is absent and fewer replicates fail.";
    }
}
