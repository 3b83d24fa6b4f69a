package org.counterweight.tables.term;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.plugin.Option;

/** A table's column names, and what a user's term means among them. A term that is a column's name is that column. */
public final class Names {
    private static final Pattern FAMILY = Pattern.compile("\\*[\\p{L}\\p{N}_.]*\\*?|[\\p{L}\\p{N}_.]+\\*");

    /** Far more columns than a model may have terms. It spares reading them all only to be refused. */
    private static final int MAX_FAMILY = 10_000;

    private final List<String> all;
    private final Set<String> exact;

    public Names(List<String> names) {
        all = names.stream().filter(name -> !name.isEmpty()).distinct().toList();
        exact = Set.copyOf(all);
    }

    public List<String> all() {
        return all;
    }

    /** Finds a name as it is written or quoted, or else the only one that differs from it in case or padding alone. */
    public Optional<String> find(String written) {
        String name = written.matches("`[^`]*`|\"[^\"]*\"") && !exact.contains(written)
                ? written.substring(1, written.length() - 1)
                : written;
        if (exact.contains(name)) {
            return Optional.of(name);
        }
        String wanted = folded(name);
        List<String> alike =
                all.stream().filter(other -> folded(other).equals(wanted)).toList();
        return alike.size() == 1 ? Optional.of(alike.get(0)) : Optional.empty();
    }

    private static String folded(String name) {
        return Normalizer.normalize(name, Normalizer.Form.NFKC).strip().toLowerCase(Locale.ROOT);
    }

    String require(String name) {
        return find(name).orElseThrow(() -> absent(name));
    }

    InputException absent(String name) {
        List<String> listed = Option.split(name);
        if (listed.size() > 1 && listed.stream().allMatch(part -> find(part).isPresent())) {
            return new InputException(Phrases.quote(name) + " names " + listed.size()
                    + " columns, where this estimator takes one. Name one, or choose another estimator.");
        }
        return new InputException(
                "The table has no column " + Phrases.quote(name) + ". " + Phrases.suggestion(name, all));
    }

    /** Returns the columns of a family such as {@code x*}, or nothing if the term is not one. */
    public Optional<List<String>> family(String term) {
        if (!FAMILY.matcher(term).matches() || find(term).isPresent()) {
            return Optional.empty();
        }
        Pattern pattern = Pattern.compile(term.replace(".", "\\.").replace("*", ".*"), Pattern.CASE_INSENSITIVE);
        List<String> members =
                all.stream().filter(name -> pattern.matcher(name).matches()).toList();
        if (members.isEmpty()) {
            throw new InputException("No column matches " + Phrases.quote(term) + ". " + Phrases.suggestion(term, all));
        }
        if (members.size() > MAX_FAMILY) {
            throw new InputException(Phrases.quote(term) + " matches " + Phrases.count(members.size(), "column")
                    + ", far beyond the limit on a model's terms. Name fewer.");
        }
        return Optional.of(members);
    }

    public Term parse(String term) {
        return find(term).<Term>map(Term.Name::new).orElseGet(() -> new TermParser(term, this).parse());
    }

    public List<String> columnsIn(String term) {
        return family(term).orElseGet(() -> parse(term).columns().toList());
    }
}
