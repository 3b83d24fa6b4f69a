import org.jspecify.annotations.NullMarked;

/** A kernel on the Vector API. It is used only if Java is started with {@code --add-modules=jdk.incubator.vector}. */
@NullMarked
module org.counterweight.vector {
    requires org.counterweight.core;
    requires static jdk.incubator.vector;

    uses org.counterweight.core.internal.Kernel;

    provides org.counterweight.core.internal.Kernel with
            org.counterweight.vector.VectorKernel;
}
