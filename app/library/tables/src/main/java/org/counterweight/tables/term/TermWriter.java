package org.counterweight.tables.term;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;

/** Writes terms so that they can stand inside larger ones. */
public final class TermWriter {
    private static final double DAY = 86_400_000;

    private TermWriter() {}

    /** Returns a term as one operand: a name, a function's call, or anything else in brackets. */
    static String operand(Term term) {
        if (term instanceof Term.Name name) {
            return name.column().matches("[\\p{L}_][\\p{L}\\p{N}_.]*") ? name.column() : "`" + name.column() + "`";
        }
        if (term instanceof Term.Literal number) {
            return BigDecimal.valueOf(number.value()).stripTrailingZeros().toPlainString();
        }
        if (term instanceof Term.Text text) {
            return quoted(text.value());
        }
        if (term instanceof Term.Date date) {
            return Instant.ofEpochMilli(Math.round(date.days() * DAY))
                    .toString()
                    .replace("T00:00:00Z", "");
        }
        Term.Call call = (Term.Call) term;
        List<String> parts = call.arguments().stream().map(TermWriter::operand).toList();
        String function = call.function().equals("negate") ? "-" : call.function();
        if (Character.isLetter(function.charAt(0))) {
            return function + "(" + String.join(",", parts) + ")";
        }

        return "(" + (parts.size() == 1 ? function + parts.get(0) : String.join(function, parts)) + ")";
    }

    /** Returns the operand that is 1 where another has a level. */
    public static String level(String operand, String label) {
        return "(" + operand + "==" + quoted(label) + ")";
    }

    private static String quoted(String text) {
        return text.contains("\"") ? "'" + text + "'" : '"' + text + '"';
    }
}
