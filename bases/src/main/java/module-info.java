import org.jspecify.annotations.NullMarked;

/** Sieve bases and their orthonormalisation. */
@NullMarked
module org.counterweight.bases {
    requires org.counterweight.algebra;
    requires org.counterweight.core;

    provides org.counterweight.core.spi.SieveBasis with
            org.counterweight.bases.PowerBasis,
            org.counterweight.bases.SplineBasis,
            org.counterweight.bases.HermiteBasis,
            org.counterweight.bases.FourierBasis;
    provides org.counterweight.core.internal.SieveFactory with
            org.counterweight.bases.TensorSieveFactory;
}
