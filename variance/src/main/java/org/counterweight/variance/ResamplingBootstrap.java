package org.counterweight.variance;

/** Takes each row or cluster a Poisson number of times, which is resampling without the need to see all rows at once. */
public final class ResamplingBootstrap extends Bootstrap {
    private static final double NONE = Math.exp(-1);

    public ResamplingBootstrap() {
        super(
                "bootstrap",
                "Resamples rows, or clusters, and solves the equations again.",
                ResamplingBootstrap::poisson);
    }

    private static double poisson(double uniform) {
        int count = 0;
        for (double mass = NONE, below = NONE; below < uniform && count < 18; below += mass) {
            mass /= ++count;
        }
        return count;
    }
}
