package org.counterweight.bases.search;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Sieve;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/** Runs a {@link Pursuit} for each response, and turns the products that they hold into ordinary terms. */
public final class TermSearch implements Findings {
    private final Sample drawn;
    private final Terms terms;
    private final Design found;
    private final List<Design> modifiers = new ArrayList<>();
    private final List<Design> related = new ArrayList<>();
    private final List<Warning> warnings;

    public TermSearch(Task task, Sieve sieve, Search search) {
        Terms mains = sieve.terms(1, false);
        SearchedRows rows = new SearchedRows(task, search.arms());
        drawn = rows.sample();
        List<List<Product>> held = pursue(task, rows, search);
        List<Product> products = beyondMainEffects(held);
        int needed = beyondMainEffects(held.subList(0, (int) search.responses().stream()
                        .takeWhile(response -> response.arm().isPresent())
                        .count()))
                .size();
        Spelling spelling = new Spelling(task.sample(), products);
        Formulas formulas = new Formulas();
        Design all = standardised(products, spelling, formulas::asWritten);
        Counterparts counterparts =
                new Counterparts(task.sample(), rows, search, mains.design().with(all), products, needed, spelling);
        warnings = counterparts.warnings();
        Design supported = all.select(j -> !counterparts.lacks(j));
        Design independent = supported.size() == 0
                ? mains.design()
                : sieve.independent("", mains.design().with(supported)).design();
        Set<String> kept = Set.copyOf(independent.names().subList(mains.size(), independent.size()));
        found = all.select(j -> kept.contains(all.names().get(j)));
        terms = new Terms(
                mains.description() + (kept.isEmpty() ? "" : " and found terms"), independent, mains.aliased());
        for (List<Product> own : held) {
            List<Product> varying = own.stream()
                    .filter(Product::byArm)
                    .map(product -> product.withArm(false))
                    .toList();
            modifiers.add(standardised(varying, spelling, formulas::of));
            Set<Axis> axes = varying.stream().flatMap(Product::axes).collect(Collectors.toSet());
            related.add(Covariate.design(rows.axes().stream()
                            .filter(axes::contains)
                            .map(Axis::covariate)
                            .toList())
                    .with(all.select(j -> kept.contains(all.names().get(j))
                            && products.get(j).axes().allMatch(axes::contains))));
        }
    }

    private static List<List<Product>> pursue(Task task, SearchedRows rows, Search search) {
        List<double[]> manyArms = search.arms().filter(arms -> arms.all().size() > 2).stream()
                .flatMap(arms -> arms.all().stream())
                .map(Arm::indicator)
                .map(rows::collect)
                .toList();
        return task.inParallel("Finding terms", search.responses().size(), job -> {
            Search.Response response = search.responses().get(job);
            return new Pursuit(
                            rows,
                            rows.collect(response.value()),
                            response.arm().map(rows::collect).orElse(new double[0]),
                            response.arm().isPresent() ? manyArms : List.of())
                    .run(response.brief());
        });
    }

    private static List<Product> beyondMainEffects(List<List<Product>> held) {
        return held.stream()
                .flatMap(List::stream)
                .filter(product -> !product.isMain())
                .map(product -> product.withArm(false))
                .distinct()
                .toList();
    }

    private Design standardised(List<Product> products, Spelling spelling, Function<Product, Expr> formula) {
        List<Expr> raw = products.stream().map(formula).toList();
        List<Summary> spreads = drawn.summarise(raw);
        return Design.of(
                products.stream().map(spelling::name).toList(),
                IntStream.range(0, raw.size())
                        .mapToObj(j -> raw.get(j)
                                .standardised(
                                        spreads.get(j).mean(), spreads.get(j).deviation())
                                .remembered())
                        .toList());
    }

    @Override
    public Terms terms() {
        return terms;
    }

    @Override
    public Design found() {
        return found;
    }

    @Override
    public Design modifiers(int response) {
        return modifiers.get(response);
    }

    @Override
    public Design related(int response) {
        return related.get(response);
    }

    @Override
    public Sample rows() {
        return drawn;
    }

    @Override
    public List<Warning> warnings() {
        return warnings;
    }
}
