package org.counterweight.spark.cli;

import java.security.CodeSource;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Starts the application's session once a command needs it. Settings from spark-submit or system properties prevail. */
final class Sessions {
    private static final Pattern LOCAL_CLUSTER = Pattern.compile("local-cluster\\[.*,\\s*([0-9]+)\\s*]");

    private @Nullable SparkSession session;

    SparkSession open(@Nullable String master) {
        SparkConf settings = new SparkConf().setIfMissing("spark.app.name", "counterweight");
        if (master != null) {
            settings.setMaster(master);
        }
        String chosen = settings.get("spark.master", "");
        if (chosen.startsWith("local")) {
            settings.setIfMissing("spark.ui.enabled", "false").setIfMissing("spark.driver.host", "127.0.0.1");
        }
        Matcher cluster = LOCAL_CLUSTER.matcher(chosen);
        if (cluster.matches()) {
            settings.setIfMissing("spark.executor.memory", cluster.group(1) + "m");
        }
        CodeSource own = Sessions.class.getProtectionDomain().getCodeSource();
        if (own != null
                && own.getLocation().getPath().endsWith(".jar")
                && !settings.contains("spark.submit.deployMode")) {
            String others = settings.get("spark.jars", "");
            settings.set("spark.jars", own.getLocation() + (others.isEmpty() ? "" : "," + others));
        }
        session = SparkSession.builder().config(settings).getOrCreate();
        return session;
    }

    void stop() {
        if (session != null) {
            session.stop();
        }
    }
}
