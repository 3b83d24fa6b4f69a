package org.counterweight.spark;

import org.apache.spark.sql.SparkSession;

/** Two executors in processes of their own, shared by all tests, since a JVM can have only one context. */
final class Cluster {
    static final SparkSession SPARK = SparkSession.builder()
            .master("local-cluster[2,1,1024]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.executor.extraClassPath", System.getProperty("surefire.test.class.path"))
            .config("spark.executor.extraJavaOptions", "-XX:+UseSerialGC -XX:TieredStopAtLevel=1")
            // Kryo cannot write records, so it is the harder of Spark's two serialisers.
            .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
            .config("spark.sql.adaptive.enabled", false)
            .getOrCreate();

    private Cluster() {}
}
