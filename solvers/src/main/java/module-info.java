import org.jspecify.annotations.NullMarked;

/** Dual objectives, the solvers of moment models, and the cross-product kernel. */
@NullMarked
module org.counterweight.solvers {
    requires org.counterweight.algebra;
    requires commons.math3;
    requires org.counterweight.core;
    requires org.slf4j;

    provides org.counterweight.core.spi.DualObjective with
            org.counterweight.solvers.objective.InverseLogistic,
            org.counterweight.solvers.objective.Exponential,
            org.counterweight.solvers.objective.EmpiricalLikelihood,
            org.counterweight.solvers.objective.Quadratic,
            org.counterweight.solvers.objective.CressieRead;
    provides org.counterweight.core.internal.Solver with
            org.counterweight.solvers.StackedSolver;
    provides org.counterweight.core.spi.Calibrator with
            org.counterweight.solvers.calibration.DualCalibrator;
    provides org.counterweight.core.internal.Kernel with
            org.counterweight.solvers.kernel.TiledKernel;
}
