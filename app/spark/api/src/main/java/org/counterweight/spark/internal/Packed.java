package org.counterweight.spark.internal;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.InputException;
import org.jspecify.annotations.Nullable;

/**
 * A value in Java's serial form. Spark sees only bytes, so neither its choice of serialiser nor its class loader on the
 * driver, which lacks the plugins, can get in the way. It is only ever read by the application that wrote it.
 */
public final class Packed<T> implements Serializable {
    private final byte[] bytes;

    /** Where it was packed, the loaders of its classes, which also know the classes of its results. */
    private final transient @Nullable Set<ClassLoader> loaders;

    private Packed(byte[] bytes, @Nullable Set<ClassLoader> loaders) {
        this.bytes = bytes;
        this.loaders = loaders;
    }

    public static <T> Packed<T> of(T value) {
        Set<ClassLoader> loaders = new LinkedHashSet<>();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes) {
            @Override
            protected void annotateClass(Class<?> type) {
                Optional.ofNullable(type.getClassLoader()).ifPresent(loaders::add);
            }
        }) {
            out.writeObject(value);
        } catch (NotSerializableException failure) {
            throw new InputException(
                    "A plugin's formula or pass holds a " + failure.getMessage()
                            + ", which cannot be sent between Spark's machines. Make it Serializable, or estimate without Spark.",
                    failure);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return new Packed<>(bytes.toByteArray(), loaders);
    }

    /** Returns a copy of the value, in a task. */
    public T unpack() {
        return unpack(bytes);
    }

    byte[] bytes() {
        return bytes;
    }

    /** Reads a result of this value. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The caller packed it.
    <R> R unpack(byte[] result) {
        Set<ClassLoader> known = loaders == null ? Set.of(Thread.currentThread().getContextClassLoader()) : loaders;
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(result)) {
            @Override
            protected Class<?> resolveClass(ObjectStreamClass type) throws IOException, ClassNotFoundException {
                for (ClassLoader loader : known) {
                    try {
                        return Class.forName(type.getName(), false, loader);
                    } catch (ClassNotFoundException notThere) {
                        // Another loader may have it.
                    }
                }
                return super.resolveClass(type);
            }
        }) {
            return (R) in.readObject();
        } catch (ClassNotFoundException absent) {
            throw new InputException(
                    "Spark's executors lack the class " + absent.getMessage()
                            + ". Give its jar to spark-submit with --jars.",
                    absent);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
