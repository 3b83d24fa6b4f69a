package org.counterweight.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs common commands on a small simulated table, so that a JVM can archive the classes that they load. */
public final class Rehearsal {
    private Rehearsal() {}

    /** A command whose estimator is not installed just fails early. */
    public static void main(String[] arguments) throws IOException {
        Path table = Files.createTempFile("counterweight", ".csv");
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        try {
            Main.run(
                    new String[] {"simulate", "curved-instrument", "--rows", "2500", "--output", table.toString()},
                    nowhere,
                    nowhere);
            for (String flags : List.of(
                    "estimate --instrument z",
                    "estimate --instrument z --estimand late --format json --timing",
                    "estimate --degree 1 --variance bootstrap --replicates 20")) {
                List<String> call =
                        new ArrayList<>(List.of((flags + " --outcome y --treatment d --covariates x").split(" ", -1)));
                call.add(table.toString());
                Main.run(call.toArray(String[]::new), nowhere, nowhere);
            }
        } finally {
            Files.delete(table);
        }
    }
}
