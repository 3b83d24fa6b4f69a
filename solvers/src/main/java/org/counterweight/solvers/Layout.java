package org.counterweight.solvers;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Parameter;

/** Where each of a step's parameters stands in one vector of unknowns. */
final class Layout {
    private final Map<Parameter, Integer> offsets = new LinkedHashMap<>();
    private final int size;

    Layout(List<Parameter> parameters) {
        int offset = 0;
        for (Parameter parameter : parameters) {
            offsets.put(parameter, offset);
            offset += parameter.size();
        }
        size = offset;
    }

    int size() {
        return size;
    }

    Set<Parameter> parameters() {
        return offsets.keySet();
    }

    boolean contains(Parameter parameter) {
        return offsets.containsKey(parameter);
    }

    int offset(Parameter parameter) {
        return Objects.requireNonNull(offsets.get(parameter));
    }

    /** Returns the vector of the values that are given, and zero for the rest. */
    double[] read(Coefficients values) {
        return join(parameters().stream()
                .filter(values::has)
                .collect(Collectors.toMap(
                        parameter -> parameter, parameter -> new ArrayRealVector(values.get(parameter)))));
    }

    Coefficients write(Coefficients earlier, double[] vector) {
        Coefficients values = earlier;
        for (Parameter parameter : parameters()) {
            int from = offset(parameter);
            values = values.with(parameter, Arrays.copyOfRange(vector, from, from + parameter.size()));
        }
        return values;
    }

    double[] join(Map<Parameter, RealVector> parts) {
        RealVector joined = new ArrayRealVector(size);
        parts.forEach((parameter, part) -> {
            if (contains(parameter)) {
                joined.setSubVector(offset(parameter), part);
            }
        });
        return joined.toArray();
    }

    /** Returns the blocks of columns side by side. */
    Matrix join(Map<Parameter, Matrix> blocks, int rows) {
        return Matrix.assemble(
                rows,
                size,
                blocks.entrySet().stream()
                        .filter(block -> contains(block.getKey()))
                        .map(block -> new Matrix.Part(0, offset(block.getKey()), block.getValue()))
                        .toList());
    }
}
