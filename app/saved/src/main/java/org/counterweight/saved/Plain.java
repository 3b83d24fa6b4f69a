package org.counterweight.saved;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.jspecify.annotations.Nullable;

/** JSON as maps, lists, numbers, texts and booleans. Whatever is not as expected is an {@link IllegalArgumentException}. */
final class Plain {
    private static final int MOST_MEGABYTES = 64;
    private static final int DEEPEST = 100;

    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(DEEPEST).build())
            .build();

    private Plain() {}

    /** Returns an object with these names and values, in turn. */
    static Map<String, Object> of(Object... members) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int j = 0; j < members.length; j += 2) {
            object.put(text(members[j]), members[j + 1]);
        }
        return object;
    }

    static Object read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes((MOST_MEGABYTES << 20) + 1);
            require(
                    bytes.length <= MOST_MEGABYTES << 20,
                    "it has over " + MOST_MEGABYTES + " MB, which no saved fit has");
            try (JsonParser json = JSON.createParser(bytes)) {
                Object value = read(json, json.nextToken());
                require(json.nextToken() == null, "something follows its end");
                return value;
            }
        } catch (JsonProcessingException malformed) {
            JsonLocation place = malformed.getLocation();
            throw new IllegalArgumentException(
                    place == null ? "it is nested too deeply" : "its JSON breaks off on line " + place.getLineNr(),
                    malformed);
        } catch (IOException failure) {
            throw new InputException(
                    "The saved fit " + Phrases.quote(file.toString())
                            + (failure instanceof NoSuchFileException
                                    ? " does not exist"
                                    : " cannot be read (" + failure.getMessage() + ")")
                            + ". Check its name and its permissions.",
                    failure);
        }
    }

    private static Object read(JsonParser json, @Nullable JsonToken token) throws IOException {
        if (token == JsonToken.START_OBJECT) {
            Map<String, Object> object = new LinkedHashMap<>();
            while (json.nextToken() != JsonToken.END_OBJECT) {
                object.put(json.currentName(), read(json, json.nextToken()));
            }
            return object;
        }
        if (token == JsonToken.START_ARRAY) {
            List<Object> items = new ArrayList<>();
            while (json.nextToken() != JsonToken.END_ARRAY) {
                items.add(read(json, json.currentToken()));
            }
            return items;
        }
        if (token == null || token == JsonToken.VALUE_NULL) {
            throw new IllegalArgumentException("a value is absent");
        }
        return token.isNumeric()
                ? json.getNumberValue()
                : token.isBoolean() ? (Object) json.getBooleanValue() : json.getText();
    }

    static String write(Object value) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(text)) {
            json.setPrettyPrinter(new DefaultPrettyPrinter().withObjectIndenter(new DefaultIndenter("  ", "\n")));
            write(json, value);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        if (text.getBuffer().length() > MOST_MEGABYTES << 20) {
            throw new InputException("The fit has too many terms to be saved in " + MOST_MEGABYTES
                    + " MB. Use fewer covariates, or a lower degree.");
        }
        return text + "\n";
    }

    private static void write(JsonGenerator json, Object value) throws IOException {
        if (value instanceof Map<?, ?> object) {
            json.writeStartObject();
            for (Map.Entry<?, ?> member : object.entrySet()) {
                json.writeFieldName(text(member.getKey()));
                write(json, member.getValue());
            }
            json.writeEndObject();
        } else if (value instanceof List<?> items) {
            json.writeStartArray();
            for (Object item : items) {
                write(json, item);
            }
            json.writeEndArray();
        } else {
            json.writeObject(value);
        }
    }

    static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalArgumentException(otherwise);
        }
    }

    static Object member(Map<String, Object> object, String name) {
        return Optional.ofNullable(object.get(name))
                .orElseThrow(() -> new IllegalArgumentException("it lacks '" + name + "'"));
    }

    @SuppressWarnings("unchecked") // JSON's names are texts.
    static Map<String, Object> object(Object value) {
        require(value instanceof Map, "an object is something else");
        return (Map<String, Object>) value;
    }

    static List<?> list(Map<String, Object> object, String name) {
        return list(member(object, name));
    }

    static List<?> list(Object value) {
        require(value instanceof List, "a list is something else");
        return (List<?>) value;
    }

    static String text(Object value) {
        require(value instanceof String, "a text is something else");
        return (String) value;
    }

    static double number(Object value) {
        require(value instanceof Number number && Double.isFinite(number.doubleValue()), "a number is something else");
        return ((Number) value).doubleValue();
    }
}
