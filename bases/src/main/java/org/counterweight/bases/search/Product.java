package org.counterweight.bases.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A product of up to three shapes, in their order.
 *
 * @param byArm whether the search's arm is a further factor
 */
record Product(List<Shape> shapes, boolean byArm) {
    static final Product ONE = new Product(List.of(), false);
    static final int MOST_SHAPES = 3;

    Product times(Shape shape) {
        List<Shape> more = new ArrayList<>(shapes);
        boolean squared = shape.kind() == Shape.Kind.LINE && more.remove(shape);
        more.add(squared ? new Shape(shape.axis(), Shape.Kind.SQUARE, 0) : shape);
        more.sort(Shape.ORDER);
        return new Product(List.copyOf(more), byArm);
    }

    Product without(Shape shape) {
        List<Shape> fewer = new ArrayList<>(shapes);
        fewer.remove(shape);
        return new Product(List.copyOf(fewer), byArm);
    }

    Stream<Axis> axes() {
        return shapes.stream().map(Shape::axis);
    }

    /** Returns the lowest polynomial in its covariates that is not a main effect: their product, or the square of a single one. */
    Product polynomial() {
        List<Axis> axes = axes().distinct().toList();
        Product lines = ONE.withArm(byArm);
        for (Axis axis : axes) {
            lines = lines.times(Shape.main(axis));
        }
        return axes.size() == 1 && !axes.get(0).isBinary() ? lines.times(Shape.main(axes.get(0))) : lines;
    }

    /** Returns the power with which it grows along its covariates' longer tails. */
    int growth() {
        return shapes.stream()
                .mapToInt(shape -> switch (shape.kind()) {
                    case SQUARE -> 2;
                    case LINE, RISE -> 1;
                    default -> 0;
                })
                .sum();
    }

    Product withArm(boolean factor) {
        return new Product(shapes, factor);
    }

    /** Returns whether a further shape of an axis could be anything new. An indicator times itself is not. */
    boolean admits(Axis axis) {
        for (Shape shape : shapes) {
            if (shape.axis().equals(axis) && shape.isStep()) {
                return false;
            }
        }
        return shapes.size() < MOST_SHAPES;
    }

    /** Returns whether it is one main effect, with the arm or without. */
    boolean isMain() {
        return shapes.size() == 1 && shapes.get(0).isMain();
    }

    /** Writes its values in the rows from a position on. */
    void fill(double[] into, double[] arm, int from, int size) {
        if (byArm) {
            System.arraycopy(arm, from, into, 0, size);
        } else {
            Arrays.fill(into, 0, size, 1);
        }
        for (Shape shape : shapes) {
            shape.multiply(into, from, size);
        }
    }

    /** Returns the cells into which any of its steps and hinges cut the rows, each as a product of steps. */
    List<Product> cells() {
        List<Product> cells = List.of(ONE);
        for (Shape shape : shapes) {
            if (shape.kind() != Shape.Kind.LINE && shape.kind() != Shape.Kind.SQUARE) {
                cells = cells.stream()
                        .flatMap(cell -> Stream.of(
                                cell,
                                cell.times(new Shape(shape.axis(), Shape.Kind.ABOVE, shape.knot())),
                                cell.times(new Shape(shape.axis(), Shape.Kind.BELOW, shape.knot()))))
                        .toList();
            }
        }
        return cells.subList(1, cells.size());
    }

    /** Returns whether it has all of another's factors, and more. */
    boolean isWithin(Product other) {
        return shapes.size() > other.shapes.size() && shapes.containsAll(other.shapes);
    }

    /** It is written out for the reason that {@link Shape}'s is. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Product product && byArm == product.byArm && shapes.equals(product.shapes);
    }

    @Override
    public int hashCode() {
        return 2 * shapes.hashCode() + (byArm ? 1 : 0);
    }
}
