package org.counterweight.bases;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.SieveBasis;

/** Lists the terms of a basis on some covariates, and their products, before any is dropped. */
final class Expansion {

    /** A column with more indicators than this, such as a site's, is multiplied by others only on request. */
    private static final int FEW_LEVELS = 10;

    private final Sample sample;
    private final List<Covariate> covariates;
    private final SieveBasis basis;
    private final Settings settings;
    private final long most;

    /** The terms of large categories. */
    private final Map<Covariate, Expr> levels = new HashMap<>();

    Expansion(Sample sample, List<Covariate> covariates, SieveBasis basis, Settings settings) {
        this.sample = sample;
        this.covariates = List.copyOf(covariates);
        this.basis = basis;
        this.settings = settings;
        Map<String, Long> large = Covariate.large(covariates);
        List<Expr> terms = Covariate.terms(covariates).terms();
        IntStream.range(0, terms.size())
                .filter(j -> large.containsKey(covariates.get(j).column()))
                .forEach(j -> levels.put(covariates.get(j), terms.get(j)));
        most = Matrix.MOST_DENSE
                + large.values().stream().mapToLong(Long::longValue).max().orElse(0);
    }

    /** Returns the most terms in a design. The largest category's levels do not count. */
    long mostTerms() {
        return most;
    }

    /** Returns whether every term is the constant or a standardised covariate. */
    boolean isStandardised(Design design) {
        return levels.isEmpty()
                && Set.copyOf(Covariate.mainEffects(covariates).terms()).containsAll(design.terms());
    }

    /** Returns the number of indicators of each column with many levels. */
    Map<String, Long> manyLevels() {
        Map<String, Long> counts = covariates.stream()
                .collect(Collectors.groupingBy(Covariate::column, HashMap::new, Collectors.counting()));
        counts.values().removeIf(count -> count <= FEW_LEVELS);
        return counts;
    }

    Expansion sortedByName() {
        return new Expansion(
                sample,
                covariates.stream()
                        .sorted(Comparator.comparing(Covariate::name))
                        .toList(),
                basis,
                settings);
    }

    /**
     * Returns the constant, each covariate's terms up to a degree, and their products up to a total degree, lowest
     * degrees first. The list stops once it is longer than {@link #mostTerms}.
     */
    Design design(int degree, int productDegree, Set<String> unmultiplied) {
        Map<String, List<SieveBasis.Term>> byColumn = new LinkedHashMap<>();
        List<SieveBasis.Term> terms = new ArrayList<>(List.of(new SieveBasis.Term("1", 0, Expr.one())));
        for (Covariate covariate : covariates) {
            List<SieveBasis.Term> own = own(covariate, degree);
            terms.addAll(own);
            if (!covariate.summary().isConstant() && !unmultiplied.contains(covariate.column())) {
                // Terms from one column never multiply each other: two levels of a category exclude each other.
                byColumn.computeIfAbsent(covariate.column(), column -> new ArrayList<>())
                        .addAll(own);
            }
        }
        List<List<SieveBasis.Term>> columns = List.copyOf(byColumn.values());
        for (int first = 0; first < columns.size(); first++) {
            for (SieveBasis.Term term : columns.get(first)) {
                addProducts(term, columns.subList(first + 1, columns.size()), productDegree, terms);
            }
        }
        terms.sort(Comparator.comparingInt(SieveBasis.Term::degree));
        return design(terms);
    }

    Design exactly(int degree) {
        return design(covariates.stream()
                .flatMap(covariate -> own(covariate, degree).stream())
                .filter(term -> term.degree() == degree)
                .toList());
    }

    private List<SieveBasis.Term> own(Covariate covariate, int degree) {
        Expr level = levels.get(covariate);
        if (level != null) {
            return List.of(new SieveBasis.Term(covariate.name(), 1, level));
        }
        return covariate.isIndicator() || covariate.summary().isConstant()
                ? PowerBasis.powers(covariate, 1)
                : basis.expand(covariate, degree, sample, settings);
    }

    private static Design design(List<SieveBasis.Term> terms) {
        return Design.of(
                terms.stream().map(SieveBasis.Term::name).toList(),
                terms.stream().map(SieveBasis.Term::value).toList());
    }

    private void addProducts(
            SieveBasis.Term stem, List<List<SieveBasis.Term>> columns, int degree, List<SieveBasis.Term> terms) {
        for (int next = 0; next < columns.size() && stem.degree() < degree; next++) {
            for (SieveBasis.Term factor : columns.get(next)) {
                if (stem.degree() + factor.degree() <= degree && terms.size() <= most) {
                    SieveBasis.Term product = new SieveBasis.Term(
                            stem.name() + ":" + factor.name(),
                            stem.degree() + factor.degree(),
                            stem.value().times(factor.value()));
                    terms.add(product);
                    addProducts(product, columns.subList(next + 1, columns.size()), degree, terms);
                }
            }
        }
    }
}
