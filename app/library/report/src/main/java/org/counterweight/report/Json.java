package org.counterweight.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** A JSON object under construction. Members keep their order, and a number that is not finite is written as null. */
public final class Json {
    /** The version of the JSON's layout. It changes only if a member is removed or changes its meaning. */
    private static final int SCHEMA = 1;

    private static final JSON WRITER = JSON.builder(JsonFactory.builder()
                    .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
                    .addDecorator((factory, json) -> new JsonGeneratorDelegate(json, false) {
                        @Override
                        public void writeNumber(double number) throws IOException {
                            if (Double.isFinite(number)) {
                                super.writeNumber(number);
                            } else {
                                writeNull();
                            }
                        }
                    })
                    .build())
            .enable(JSON.Feature.WRITE_RECORD_FIELDS_IN_DECLARATION_ORDER)
            .prettyPrinter(new DefaultPrettyPrinter(Separators.createDefaultInstance()
                            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                            .withObjectEmptySeparator("")
                            .withArrayEmptySeparator(""))
                    .withObjectIndenter(new DefaultIndenter("  ", "\n")))
            .build();

    private final Map<String, Object> members = new LinkedHashMap<>();

    private Json() {}

    public static Json object() {
        return new Json();
    }

    /** Returns a top-level object, which starts with the schema's version. */
    public static Json document() {
        return object().put("schema", SCHEMA);
    }

    /** Adds a string, boolean, number, object, public record, a collection of those, or a map without objects. An empty Optional adds nothing. */
    public Json put(String name, Object value) {
        (value instanceof Optional<?> optional ? optional : Optional.of(value))
                .ifPresent(present -> members.put(name, plain(present)));
        return this;
    }

    private static Object plain(Object value) {
        return value instanceof Json object
                ? object.members
                : value instanceof Collection<?> items
                        ? items.stream().map(Json::plain).toList()
                        : value;
    }

    /** Returns a finite number's shortest digits, which are the same on every JDK. */
    public static String digits(double value) {
        return NumberOutput.toString(value, true);
    }

    public Json putAll(Json other) {
        members.putAll(other.members);
        return this;
    }

    /** Returns the text, with numbers at full precision and a line end after it. Jackson's own number writer prints the same shortest digits on every JDK. */
    @Override
    public String toString() {
        try {
            return WRITER.asString(members) + "\n";
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }
}
