package org.counterweight.core.model;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.counterweight.core.Label;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Expr;

/**
 * A quantity that a fit reports with its standard error.
 *
 * @param group the table in which reports show it
 * @param name its name within that group
 * @param scale what kind of number it is
 * @param formula a formula of the solution's parameters that is the same in every row
 * @param of what it is of: the arm's {@code level}, the level that it is compared with as {@code versus}, a {@code time} or a {@code share}
 * @param isEffect whether it is, for one of several arms, what the estimate is for the treated one
 */
public record Target(Label group, Label name, Scale scale, Expr formula, Map<String, String> of, boolean isEffect) {
    public Target(Label group, Label name, Scale scale, Expr formula) {
        this(group, name, scale, formula, Map.of(), false);
    }

    /** Returns the target with one more thing that it is of. */
    public Target of(String what, String value) {
        Map<String, String> more = new LinkedHashMap<>(of);
        more.put(what, value);
        return new Target(group, name, scale, formula, Collections.unmodifiableMap(more), isEffect);
    }

    /** Returns it as an arm's contrast with the reference, which may be that arm's effect. */
    public Target contrasting(Arms arms, int arm, boolean effect) {
        return new Target(group, name, scale, formula, of, effect)
                .of("level", arms.all().get(arm).level())
                .of("versus", arms.control().level());
    }
}
