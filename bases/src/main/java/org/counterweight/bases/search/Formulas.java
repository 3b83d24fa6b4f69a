package org.counterweight.bases.search;

import java.util.HashMap;
import java.util.Map;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;

/** Products as formulas of any row. Each shape has one formula, so that a pass computes it once however many terms have it. */
final class Formulas {
    private final Map<Shape, Expr> known = new HashMap<>();

    /** Returns the shapes' product, without the arm. */
    Expr of(Product product) {
        return product.shapes().stream().map(this::of).reduce(Expr.one(), Expr::times);
    }

    /** Returns what the product's {@link Spelling} states, up to a positive factor. Beside the main effects it spans what the product does. */
    Expr asWritten(Product product) {
        Expr formula = Expr.one();
        for (Shape shape : product.shapes()) {
            Covariate covariate = shape.axis().covariate();
            Expr x = Spelling.needsNoCentre(product)
                    ? covariate.value().standardised(0, covariate.summary().deviation())
                    : line(shape).times(shape.axis().isTurned() ? -1 : 1);
            formula = formula.times(
                    switch (shape.kind()) {
                        case LINE -> x;
                        case SQUARE -> x.squared();
                        default -> of(shape);
                    });
        }
        return formula;
    }

    private Expr line(Shape shape) {
        return of(new Shape(shape.axis(), Shape.Kind.LINE, 0));
    }

    private Expr of(Shape shape) {
        Expr formula = known.get(shape);
        if (formula == null) {
            formula = switch (shape.kind()) {
                case LINE -> shape.axis().formula();
                case SQUARE -> line(shape).squared();
                case ABOVE -> line(shape).exceeds(Expr.constant(shape.cut()));
                case BELOW ->
                    of(new Shape(shape.axis(), Shape.Kind.ABOVE, shape.knot())).complement();
                case RISE, FALL -> {
                    Expr beyond = line(shape).standardised(shape.corner(), shape.kind() == Shape.Kind.RISE ? 1 : -1);
                    yield beyond.times(beyond.exceeds(Expr.zero()));
                }
            };
            known.put(shape, formula);
        }
        return formula;
    }
}
