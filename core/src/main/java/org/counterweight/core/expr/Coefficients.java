package org.counterweight.core.expr;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Immutable values for parameters. Binding a formula to them makes it a formula of the data alone. */
public final class Coefficients {
    private final Map<Parameter, double[]> values;
    private final Map<Expr, Expr> bound = new HashMap<>();

    private Coefficients(Map<Parameter, double[]> values) {
        this.values = values;
    }

    public static Coefficients none() {
        return new Coefficients(Map.of());
    }

    public Coefficients with(Parameter parameter, double... coefficients) {
        if (coefficients.length != parameter.size()) {
            throw new IllegalArgumentException(
                    parameter + " has " + parameter.size() + " coefficients, not " + coefficients.length);
        }
        Map<Parameter, double[]> more = new HashMap<>(values);
        more.put(parameter, coefficients.clone());
        return new Coefficients(more);
    }

    public boolean has(Parameter parameter) {
        return values.containsKey(parameter);
    }

    /** Returns a copy of a parameter's coefficients. */
    public double[] get(Parameter parameter) {
        double[] coefficients = values.get(parameter);
        if (coefficients == null) {
            throw new IllegalArgumentException("No step so far solves for '" + parameter + "'");
        }
        return coefficients.clone();
    }

    /** Replaces each index by its linear combination. Parts that formulas share are shared by the results too. */
    public synchronized Expr bind(Expr formula) {
        if (!formula.hasIndex()) {
            return formula;
        }
        Expr result = bound.get(formula);
        if (result == null) {
            result = formula instanceof Index index
                    ? index.design().combination(get(index.parameter()))
                    : formula.on(bindAll(formula.arguments()));
            bound.put(formula, result);
        }
        return result;
    }

    private List<Expr> bindAll(List<Expr> formulas) {
        List<Expr> all = new ArrayList<>(formulas.size());
        for (Expr formula : formulas) {
            all.add(bind(formula));
        }
        return all;
    }

    /** Returns the value of a formula that is the same in every row, such as a ratio of two means. */
    public double value(Expr formula) {
        if (formula instanceof Constant constant) {
            return constant.value();
        }
        RowBlock block = new RowBlock(1);
        block.load(1, reads -> {
            throw new IllegalArgumentException("The formula differs between rows, as it uses '"
                    + reads.get(0).variable() + "'. Solve for its mean first.");
        });
        return block.values(bind(formula))[0];
    }
}
