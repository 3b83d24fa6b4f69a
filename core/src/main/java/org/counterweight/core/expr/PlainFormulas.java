package org.counterweight.core.expr;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes a formula of the data as lists, numbers and texts, and reads it back. A list is an operation's name and then its arguments, as in
 * {@code ["affine", ["column", "age"], 40, 0.1]}. Saved fits hold these, so an operation's name and meaning never change.
 */
final class PlainFormulas {
    private static final Map<String, Binary.Operator> BINARY = Map.of(
            "+",
            Binary.Operator.PLUS,
            "-",
            Binary.Operator.MINUS,
            "*",
            Binary.Operator.TIMES,
            "/",
            Binary.Operator.DIVIDED_BY,
            ">",
            Binary.Operator.EXCEEDS,
            "is",
            Binary.Operator.IS);

    private PlainFormulas() {}

    /**
     * Returns a formula as plain data.
     *
     * @param level spells a column's stored value: as its label, if the column has levels
     * @throws IllegalArgumentException if it has a parameter, or a function that {@link Expr#of} made
     */
    static Object write(Expr formula, BiFunction<String, Double, Object> level) {
        List<Expr> parts = formula.arguments();
        if (formula instanceof Constant constant) {
            return constant.value();
        }
        if (formula instanceof Variable column) {
            return List.of("column", column.name());
        }
        if (formula instanceof Remembered) {
            return write(parts.get(0), level);
        }
        if (formula instanceof Affine affine) {
            return List.of("affine", write(parts.get(0), level), affine.centre(), affine.factor());
        }
        if (!parts.isEmpty() && parts.get(0) instanceof Code code && code.argument(0) instanceof Variable column) {
            IntFunction<Object> label = position -> level.apply(column.name(), code.level(position));
            if (formula instanceof Lookup lookup) {
                return List.of(
                        "table",
                        write(column, level),
                        IntStream.range(0, code.count() - 1)
                                .mapToObj(position -> List.of(label.apply(position), lookup.entry(position)))
                                .toList(),
                        lookup.entry(code.count() - 1));
            }
            return List.of("is", write(column, level), label.apply((int) ((Constant) parts.get(1)).value()));
        }
        List<Object> list = new ArrayList<>(List.of(name(formula)));
        for (int j = 0; j < parts.size(); j++) {
            Object part = write(parts.get(j), level);
            list.add(formula instanceof Combination sum ? List.of(sum.coefficient(j), part) : part);
        }
        return list;
    }

    private static String name(Expr formula) {
        if (formula instanceof Binary binary) {
            return BINARY.entrySet().stream()
                    .filter(known -> known.getValue() == binary.operator())
                    .map(Map.Entry::getKey)
                    .findFirst()
                    .orElse(">");
        }
        if (formula instanceof Unary unary) {
            return unary.operator().name().toLowerCase(Locale.ROOT);
        }
        if (formula instanceof When || formula instanceof Combination) {
            return formula instanceof When ? "when" : "sum";
        }
        throw new IllegalArgumentException("a term is computed by a program, not by a formula");
    }

    /**
     * Returns the formula that some plain data state.
     *
     * @param columns refuses a name that is not a column's
     * @param level returns the value that a column stores for a label
     * @throws IllegalArgumentException if they state none
     */
    static Expr read(Object plain, Function<String, Expr> columns, ToDoubleBiFunction<String, String> level) {
        if (plain instanceof Number) {
            return Expr.constant(number(plain));
        }
        List<?> list = list(plain, -1);
        IntFunction<Expr> part = position -> read(list.get(position), columns, level);
        ToDoubleFunction<Object> value =
                label -> label instanceof String text && part.apply(1) instanceof Variable column
                        ? level.applyAsDouble(column.name(), text)
                        : number(label);
        String operation = list.get(0) + "/" + (list.size() - 1);
        if (list.get(0).equals("sum")) {
            List<? extends List<?>> pairs =
                    list.stream().skip(1).map(pair -> list(pair, 2)).toList();
            return Expr.combination(
                    pairs.stream().mapToDouble(pair -> number(pair.get(0))).toArray(),
                    pairs.stream()
                            .map(pair -> read(pair.get(1), columns, level))
                            .toList());
        }
        return switch (operation) {
            case "column/1" -> columns.apply(String.valueOf(list.get(1)));
            case "affine/3" -> Affine.of(part.apply(1), number(list.get(2)), number(list.get(3)));
            case "when/2" -> part.apply(1).when(part.apply(2));
            case "is/2" ->
                list.get(2) instanceof String
                        ? part.apply(1).is(value.applyAsDouble(list.get(2)))
                        : new Binary(Binary.Operator.IS, part.apply(1), part.apply(2));
            case "+/2", "-/2", "*/2", "//2", ">/2" ->
                new Binary(
                        Objects.requireNonNull(BINARY.get(String.valueOf(list.get(0)))), part.apply(1), part.apply(2));
            case "table/3" -> {
                List<? extends List<?>> pairs = list(list.get(2), -1).stream()
                        .map(pair -> list(pair, 2))
                        .toList();
                yield new Lookup(
                        new Code(
                                part.apply(1),
                                pairs.stream()
                                        .mapToDouble(pair -> value.applyAsDouble(pair.get(0)))
                                        .toArray()),
                        DoubleStream.concat(
                                        pairs.stream().mapToDouble(pair -> number(pair.get(1))),
                                        DoubleStream.of(number(list.get(3))))
                                .toArray());
            }
            default ->
                new Unary(
                        Stream.of(Unary.Operator.values())
                                .filter(known -> operation.equalsIgnoreCase(known + "/1"))
                                .findFirst()
                                .orElseThrow(() -> new IllegalArgumentException("a formula has an unknown operation")),
                        part.apply(1));
        };
    }

    private static List<?> list(Object plain, int size) {
        if (plain instanceof List<?> list && !list.isEmpty() && (size < 0 || list.size() == size)) {
            return list;
        }
        throw new IllegalArgumentException("a formula is not well formed");
    }

    private static double number(Object plain) {
        if (plain instanceof Number number && Double.isFinite(number.doubleValue())) {
            return number.doubleValue();
        }
        throw new IllegalArgumentException("a formula lacks a number");
    }

    /** Returns a formula's loadings on the parts that it is a linear combination of. Terms that share those parts can then be written briefly. */
    static Map<Expr, Double> loadings(Expr formula) {
        return loadings(formula, new HashMap<>());
    }

    private static Map<Expr, Double> loadings(Expr formula, Map<Expr, Map<Expr, Double>> known) {
        Map<Expr, Double> found = known.get(formula);
        if (found != null) {
            return found;
        }
        Map<Expr, Double> sum = new LinkedHashMap<>();
        BiConsumer<Expr, Double> add = (part, factor) ->
                loadings(part, known).forEach((atom, loading) -> sum.merge(atom, factor * loading, Double::sum));
        if (formula instanceof Constant constant) {
            sum.put(Expr.one(), constant.value());
        } else if (formula instanceof Remembered) {
            add.accept(formula.argument(0), 1.0);
        } else if (formula instanceof Combination combination) {
            IntStream.range(0, formula.arguments().size())
                    .forEach(j -> add.accept(formula.argument(j), combination.coefficient(j)));
        } else if (formula instanceof Affine affine
                && (affine.centre() == 0 || loadings(formula.argument(0), known).size() > 1)) {
            // A single part keeps its centre, and so its digits.
            add.accept(formula.argument(0), affine.factor());
            add.accept(Expr.one(), -affine.centre() * affine.factor());
        } else {
            sum.put(formula, 1.0);
        }
        known.put(formula, sum);
        return sum;
    }
}
