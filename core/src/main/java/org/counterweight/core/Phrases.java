package org.counterweight.core;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** The wording that messages share: lists, numbers and suggestions. */
public final class Phrases {
    private static final int LONGEST_LIST = 12;
    private static final int LONGEST_QUOTE = 60;

    private Phrases() {}

    /** Returns "a, b and c", cut short with a count where there are many. */
    public static String list(Collection<String> items) {
        List<String> shown = new ArrayList<>(items);
        if (shown.size() > LONGEST_LIST) {
            shown.subList(LONGEST_LIST - 2, shown.size()).clear();
            shown.add(count(items.size() - shown.size()) + " more");
        }
        int last = shown.size() - 1;
        return last <= 0
                ? String.join("", shown)
                : String.join(", ", shown.subList(0, last)) + " and " + shown.get(last);
    }

    /** Returns a user's text in quotes, cut short where it is long. */
    public static String quote(String text) {
        return "'" + (text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text) + "'";
    }

    /** Returns a whole number with its thousands separated. */
    public static String count(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }

    /** Returns "1 row" or "2 rows". */
    public static String count(long count, String noun) {
        return count(count) + " " + noun + (count == 1 ? "" : "s");
    }

    /** Returns a number to four significant digits, or to the unit where it has more before the point. */
    public static String number(double value) {
        double size = Math.abs(value);
        if (!Double.isFinite(value) || (size != 0 && (size < 1e-5 || size >= 1e15))) {
            return String.format(Locale.ROOT, "%.3e", value);
        }
        return size >= 1000
                ? Long.toString(Math.round(value))
                : new BigDecimal(value)
                        .round(new MathContext(4))
                        .stripTrailingZeros()
                        .toPlainString();
    }

    /** Returns a share as a percentage: to the unit, or to two digits where it is under 10%. */
    public static String percent(double share) {
        return number(
                        Math.abs(share) >= 0.1
                                ? Math.rint(100 * share)
                                : new BigDecimal(100 * share)
                                        .round(new MathContext(2))
                                        .doubleValue())
                + "%";
    }

    /** Returns a sentence that suggests the known name nearest to a wrong one, or lists them if none is near. */
    public static String suggestion(String wrong, Collection<String> known) {
        return known.stream()
                .min(Comparator.comparingInt(name -> distance(wrong, name)))
                .map(nearest -> distance(wrong, nearest) <= Math.max(1, wrong.length() / 2)
                        ? "Did you mean " + quote(nearest) + "?"
                        : "Choose from "
                                + list(known.stream().map(Phrases::quote).toList()) + ".")
                .orElse("There are none to choose from.");
    }

    /** Counts the insertions, deletions, changes and swaps that turn one name into another, ignoring case. */
    private static int distance(String first, String second) {
        String a = quote(first).toLowerCase(Locale.ROOT);
        String b = quote(second).toLowerCase(Locale.ROOT);
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int change = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(change, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length()][b.length()];
    }

    /** Returns a phrase with its first letter in upper case, to start a sentence. */
    public static String sentence(String phrase) {
        return phrase.isEmpty() ? phrase : Character.toUpperCase(phrase.charAt(0)) + phrase.substring(1);
    }
}
