package org.counterweight.tables.term;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.counterweight.cells.Dates;
import org.counterweight.cells.Spellings;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.tables.column.ColumnChecks;

/** Parses a term by precedence climbing. Nothing in a term is ever executed. */
final class TermParser {
    private static final int MAX_DEPTH = 50;
    private static final int MAX_TOKENS = 1000;
    private static final String DATE =
            "[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}(?:[T ][0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\\.[0-9]+)?)?Z?)?";
    private static final Pattern TOKEN = Pattern.compile(
            "\\s*(`[^`]*`|\"[^\"]*\"|'[^']*'|" + DATE
                    + "|(?:[0-9]+\\.?[0-9]*|\\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[\\p{L}_.][\\p{L}\\p{N}_.]*|[<>=!]=|&&|\\|\\||[-+*/^:<>=!&|(),])\\s*");
    private static final List<Set<String>> LEVELS = List.of(
            Set.of("|"),
            Set.of("&"),
            Set.of("<", "<=", ">", ">=", "==", "!="),
            Set.of("+", "-"),
            Set.of("*", "/", ":"),
            Set.of("^"));
    private static final List<String> FUNCTIONS =
            List.of("log", "exp", "sqrt", "abs", "max", "min", "factor", "missing", "lag", "I");

    private final String text;
    private final Names names;
    private final Deque<String> tokens = new ArrayDeque<>();

    TermParser(String text, Names names) {
        this.text = text;
        this.names = names;
    }

    Term parse() {
        Matcher token = TOKEN.matcher(text);
        for (int at = 0; at < text.length(); at = token.end()) {
            if (!token.region(at, text.length()).lookingAt()) {
                throw malformed();
            }
            tokens.add(Map.of("=", "==", "&&", "&", "||", "|").getOrDefault(token.group(1), token.group(1)));
        }
        if (tokens.size() > MAX_TOKENS) {
            throw tooComplex();
        }
        boolean bare = !text.contains("(");
        Term term = expression(0, 0);
        if (!tokens.isEmpty() || term.columns().findAny().isEmpty()) {
            throw malformed();
        }
        if (bare
                && term instanceof Term.Call call
                && call.function().equals("*")
                && call.arguments().stream()
                        .allMatch(part -> part.columns().findAny().isPresent())) {
            throw new InputException(
                    "The term " + Phrases.quote(text)
                            + " could mean a product, or a product with its main effects. Write a:b for the product, and list a and b if you want them too.");
        }
        return term;
    }

    private Term expression(int least, int depth) {
        if (depth > MAX_DEPTH) {
            throw tooComplex();
        }
        Term left = operand(depth);
        Term bound = null;
        for (int level = level(); level >= least; level = level()) {
            String operator = tokens.pop();
            boolean orders = operator.matches("[<>]=?");
            // A double cannot tell long identifiers apart, so they are compared by their spelling.
            String digits = operator.matches("[=!]=") && Spellings.isLong(Objects.toString(tokens.peek(), ""))
                    ? tokens.peek()
                    : null;
            Term right = expression(operator.equals("^") ? level : level + 1, depth + 1);
            right = digits != null && right instanceof Term.Literal
                    ? new Term.Text(digits)
                    : orders ? dated(right) : right;
            // In a chain such as 18 < age < 65, each comparison starts where the last one ended.
            left = orders && bound != null
                    ? new Term.Call("&", List.of(left, new Term.Call(operator, List.of(bound, right))))
                    : new Term.Call(operator, List.of(orders ? dated(left) : left, right));
            bound = orders ? right : null;
        }
        return left;
    }

    /** Text has no order, so a date in quotes can only be a date there. */
    private static Term dated(Term term) {
        return term instanceof Term.Text text && !Double.isNaN(Dates.parse(text.value()))
                ? new Term.Date(Dates.parse(text.value()))
                : term;
    }

    private int level() {
        return IntStream.range(0, LEVELS.size())
                .filter(level -> !tokens.isEmpty() && LEVELS.get(level).contains(tokens.peek()))
                .findFirst()
                .orElse(-1);
    }

    private Term operand(int depth) {
        String token = Optional.ofNullable(tokens.poll()).orElseThrow(this::malformed);
        if (token.equals("(")) {
            Term inner = expression(0, depth + 1);
            if (!")".equals(tokens.poll())) {
                throw malformed();
            }
            return inner;
        }
        if (token.equals("-") || token.equals("!")) {
            return new Term.Call(
                    token.equals("-") ? "negate" : "!",
                    List.of(expression(token.equals("-") ? LEVELS.size() - 1 : 2, depth + 1)));
        }
        if (token.startsWith("\"") || token.startsWith("'")) {
            return new Term.Text(token.substring(1, token.length() - 1));
        }
        if (token.matches(DATE)) {
            if (Double.isNaN(Dates.parse(token))) {
                throw new InputException("In " + Phrases.quote(text) + ", " + token
                        + " is not a date. Write it as year-month-day, or put spaces around a minus.");
            }
            return new Term.Date(Dates.parse(token));
        }
        if (!Double.isNaN(Spellings.plainNumber(token))) {
            return new Term.Literal(Spellings.plainNumber(token));
        }
        if (token.matches("TRUE|FALSE|True|False|true|false")
                && names.find(token).isEmpty()) {
            return new Term.Literal(Spellings.logical(token));
        }
        if (!token.matches("[`\\p{L}_.].*")) {
            throw malformed();
        }
        if ("(".equals(tokens.peek())) {
            if (!FUNCTIONS.contains(token)) {
                throw new InputException("The term " + Phrases.quote(text) + " calls " + Phrases.quote(token)
                        + ", which is not a function here. " + Phrases.suggestion(token, FUNCTIONS));
            }
            return new Term.Call(
                    token,
                    token.equals("max") || token.equals("min") ? pair(token, depth + 1) : List.of(operand(depth + 1)));
        }
        return new Term.Name(names.require(token));
    }

    private List<Term> pair(String function, int depth) {
        tokens.pop();
        Term first = expression(0, depth);
        Term second = ",".equals(tokens.poll()) ? expression(0, depth) : null;
        if (second == null || !")".equals(tokens.poll())) {
            throw new InputException("In " + Phrases.quote(text) + ", " + function
                    + " takes two values in each row, as in " + function + "(income-48,0). Give it two.");
        }
        return List.of(first, second);
    }

    private InputException malformed() {
        if (text.matches("(?s).*[<>=-]\\s*" + ColumnChecks.DAY_FIRST + ".*")) {
            return new InputException(
                    "The term " + Phrases.quote(text) + " has a date that cannot be read. " + ColumnChecks.DATE_ADVICE);
        }
        return new InputException(names.absent(text).getMessage()
                + (text.matches("[\\w. ]*") ? "" : " Nor is it a well-formed term; put odd names in `backticks`."));
    }

    private InputException tooComplex() {
        return new InputException("The term " + Phrases.quote(text) + " has more than " + MAX_TOKENS + " parts or "
                + MAX_DEPTH + " levels of nesting, which are the limits. Compute it beforehand.");
    }
}
