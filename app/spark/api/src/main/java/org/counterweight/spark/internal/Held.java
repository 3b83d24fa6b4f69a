package org.counterweight.spark.internal;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import java.io.Serializable;
import org.counterweight.tables.parts.Part;

/** A part in Spark's cache. Kryo cannot write its records, so it is asked to leave that to Java. */
@DefaultSerializer(JavaSerializer.class)
record Held(Part part) implements Serializable {}
