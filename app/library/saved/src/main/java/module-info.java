import org.jspecify.annotations.NullMarked;

/** Saved fits: the formula of each row's effect as plain data, which predicts for other tables. */
@NullMarked
module org.counterweight.saved {
    requires org.counterweight.passes;
    requires org.counterweight.cells;
    requires org.counterweight.tables;
    requires com.fasterxml.jackson.core;
    requires com.fasterxml.jackson.jr.ob;

    provides org.counterweight.core.spi.Procedure with
            org.counterweight.saved.Saving;
}
