package org.counterweight.spark.internal;

import java.io.Serializable;
import java.util.Set;
import org.apache.spark.sql.Row;
import org.counterweight.core.Table;

/** Collects Spark's rows into a table. */
public interface RowSink {
    /** Makes a sink for each part. */
    interface Factory extends Serializable {
        /** The named columns must be text, as they are in another part. */
        RowSink open(Set<String> text);
    }

    /** Adds a row. Its number, from 0, is for messages. */
    void add(long number, Row row);

    Table build();
}
