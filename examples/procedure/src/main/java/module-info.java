import org.jspecify.annotations.NullMarked;

@NullMarked
module org.example.procedure {
    requires org.counterweight.core;

    provides org.counterweight.core.spi.Procedure with
            org.example.procedure.LeaveOneOut;
}
