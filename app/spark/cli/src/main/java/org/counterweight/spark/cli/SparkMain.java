package org.counterweight.spark.cli;

/** The entry point of the jar for {@code spark-submit}, which {@code --spark} also runs. */
public final class SparkMain {
    private SparkMain() {}

    public static void main(String[] arguments) {
        Sessions sessions = new Sessions();
        int status = org.counterweight.cli.Main.run(arguments, new SparkBackend(sessions::open));
        sessions.stop();
        // A cluster manager takes any call of exit for a failure.
        if (status != 0) {
            System.exit(status);
        }
    }
}
