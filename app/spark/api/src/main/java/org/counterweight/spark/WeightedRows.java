package org.counterweight.spark;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.counterweight.core.result.Estimate;

/** An estimate with the rows behind it. Only {@link SparkCounterweight} implements this; it may gain methods. */
public interface WeightedRows {
    /** The name of the column that {@link #rows} adds. */
    String COLUMN = "counterweight";

    Estimate estimate();

    /**
     * Returns every row and column that was given, and a struct with the fields of {@link Estimate#rowDetails}: the
     * boolean {@code used}, then any of {@code arm}, {@code weight}, {@code final_weight}, {@code influence} and the
     * fitted values, which are null in unused rows. It is lazy, and computes each row's fields from that row's own values.
     */
    Dataset<Row> rows();
}
