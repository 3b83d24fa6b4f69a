package org.counterweight.bases.search;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Sieve;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/** Runs a {@link Pursuit} for each response, and turns the products that they hold into ordinary terms. */
public final class TermSearch {

    private TermSearch() {}

    private record Result(Terms terms, Design found, List<Design> modifiers, Sample rows, List<Warning> warnings)
            implements Findings {
        @Override
        public Design modifiers(int response) {
            return modifiers.get(response);
        }
    }

    public static Findings run(Task task, Sieve sieve, Search search) {
        Terms mains = sieve.terms(1, false);
        SearchedRows rows = new SearchedRows(task, search.arms());
        List<List<Product>> held = pursue(task, rows, search);
        List<Product> products = held.stream()
                .flatMap(List::stream)
                .filter(product -> !product.isMain())
                .map(product -> product.withArm(false))
                .distinct()
                .toList();
        Spelling spelling = new Spelling(task.sample(), products);
        Design all = standardised(rows.sample(), products, spelling, Spelling::formula);
        Counterparts counterparts = new Counterparts(
                task.sample(), rows.sample(), search, mains.design().with(all), products, spelling);
        Design found = all.select(j -> !counterparts.lacks(j));
        Design independent = found.size() == 0
                ? mains.design()
                : sieve.independent("", mains.design().with(found)).design();
        List<String> kept = independent.names().subList(mains.size(), independent.size());
        return new Result(
                new Terms(
                        mains.description() + (kept.isEmpty() ? "" : " and found terms"), independent, mains.aliased()),
                found.select(j -> kept.contains(found.names().get(j))),
                held.stream()
                        .map(own -> own.stream()
                                .filter(Product::byArm)
                                .map(product -> product.withArm(false))
                                .toList())
                        .map(own -> standardised(rows.sample(), own, spelling, Product::formula))
                        .toList(),
                rows.sample(),
                counterparts.warnings());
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
                    .run();
        });
    }

    private static Design standardised(
            Sample sample, List<Product> products, Spelling spelling, Function<Product, Expr> formula) {
        List<Expr> raw = products.stream().map(formula).toList();
        List<Summary> spreads = sample.summarise(raw);
        return Design.of(
                products.stream().map(spelling::name).toList(),
                IntStream.range(0, raw.size())
                        .mapToObj(j -> raw.get(j)
                                .standardised(
                                        spreads.get(j).mean(), spreads.get(j).deviation())
                                .remembered())
                        .toList());
    }
}
