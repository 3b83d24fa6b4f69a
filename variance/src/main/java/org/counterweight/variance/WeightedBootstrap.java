package org.counterweight.variance;

/** Gives each row or cluster an exponential weight. No row is ever absent, so fewer replicates fail. */
public final class WeightedBootstrap extends Bootstrap {
    public WeightedBootstrap() {
        super(
                "weighted-bootstrap",
                "A bootstrap with exponential weights, under which no row is absent and fewer replicates fail.",
                uniform -> -Math.log(uniform));
    }
}
