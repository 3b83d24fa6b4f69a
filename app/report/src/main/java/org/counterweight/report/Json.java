package org.counterweight.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** A JSON object under construction. Members keep their order, and a number that is not finite is written as null. */
public final class Json {
    /** The version of the JSON's layout. It changes only if a member is removed or changes its meaning. */
    private static final int SCHEMA = 1;

    private final Map<String, Object> members = new LinkedHashMap<>();

    private Json() {}

    public static Json object() {
        return new Json();
    }

    /** Returns a top-level object, which starts with the schema's version. */
    public static Json document() {
        return object().put("schema", SCHEMA);
    }

    /** Adds a string, boolean, number, object, public record, or a collection or map of those. An empty Optional adds nothing. */
    public Json put(String name, Object value) {
        (value instanceof Optional<?> optional ? optional : Optional.of(value))
                .ifPresent(present -> members.put(name, present));
        return this;
    }

    /** Returns a finite number's shortest digits, which are the same on every JDK. */
    public static String digits(double value) {
        return NumberOutput.toString(value, true);
    }

    public Json putAll(Json other) {
        members.putAll(other.members);
        return this;
    }

    /** Returns the text, with numbers at full precision and a line end after it. */
    @Override
    public String toString() {
        StringWriter text = new StringWriter();
        // Jackson's own number writer prints the same shortest digits on every JDK.
        JsonFactory factory = JsonFactory.builder()
                .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
                .build();
        try (JsonGenerator json = factory.createGenerator(text)) {
            Separators separators = Separators.createDefaultInstance()
                    .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                    .withObjectEmptySeparator("")
                    .withArrayEmptySeparator("");
            json.setPrettyPrinter(
                    new DefaultPrettyPrinter(separators).withObjectIndenter(new DefaultIndenter("  ", "\n")));
            write(json, this);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return text + "\n";
    }

    /** An exported record's components never change, so they can be the members. */
    private static Json of(Record result) {
        Json json = object();
        for (RecordComponent part : result.getClass().getRecordComponents()) {
            try {
                json.put(part.getName(), part.getAccessor().invoke(result));
            } catch (ReflectiveOperationException hidden) {
                throw new IllegalArgumentException(result.getClass() + " is not exported", hidden);
            }
        }
        return json;
    }

    private static void write(JsonGenerator json, Object value) throws IOException {
        if (value instanceof Json object) {
            write(json, object.members);
        } else if (value instanceof Record result) {
            write(json, of(result));
        } else if (value instanceof Map<?, ?> map) {
            json.writeStartObject();
            for (Map.Entry<?, ?> member : map.entrySet()) {
                json.writeFieldName(member.getKey().toString());
                write(json, member.getValue());
            }
            json.writeEndObject();
        } else if (value instanceof Collection<?> items) {
            json.writeStartArray();
            for (Object item : items) {
                write(json, item);
            }
            json.writeEndArray();
        } else if (value instanceof Double number && !Double.isFinite(number)) {
            json.writeNull();
        } else {
            json.writeObject(value);
        }
    }
}
