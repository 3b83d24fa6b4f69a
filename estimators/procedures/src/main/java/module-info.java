import org.jspecify.annotations.NullMarked;

/** Procedures for any estimator: groups, imputations, several outcomes, rankings, Table 1 and sensitivity. */
@NullMarked
module org.counterweight.estimators.procedures {
    requires org.counterweight.algebra;
    requires org.counterweight.core;
    requires commons.math3;

    provides org.counterweight.core.spi.Procedure with
            org.counterweight.estimators.procedures.Groups,
            org.counterweight.estimators.procedures.Imputations,
            org.counterweight.estimators.procedures.Outcomes,
            org.counterweight.estimators.procedures.Ranks,
            org.counterweight.estimators.procedures.SensitivityProcedure,
            org.counterweight.estimators.procedures.TableOne;
}
