package org.counterweight.cli;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The seconds that the stages of a command took. */
final class Stopwatch {
    private final Map<String, Double> seconds = new LinkedHashMap<>();
    private long last = System.nanoTime();

    /** Ends a stage, which began when the one before it ended. */
    Stopwatch lap(String stage) {
        long now = System.nanoTime();
        seconds.put(stage, (now - last) / 1e9);
        last = now;
        return this;
    }

    Map<String, Double> seconds() {
        return seconds;
    }

    @Override
    public String toString() {
        return seconds.entrySet().stream()
                .map(stage -> String.format(Locale.ROOT, "%s %.3f", stage.getKey(), stage.getValue()))
                .collect(Collectors.joining(", ", "Seconds: ", ""));
    }
}
