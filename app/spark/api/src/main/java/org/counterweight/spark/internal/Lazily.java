package org.counterweight.spark.internal;

import java.util.Iterator;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Function;
import java.util.stream.StreamSupport;

/** Iterators that compute an element only when it is asked for, which those of streams do not after a flat map. */
public final class Lazily {
    private Lazily() {}

    public static <A, B> Iterator<B> map(Iterator<A> source, Function<A, B> change) {
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(source, Spliterator.ORDERED), false)
                .map(change)
                .iterator();
    }
}
