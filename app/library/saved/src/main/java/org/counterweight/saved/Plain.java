package org.counterweight.saved;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;

/** JSON as maps, lists, numbers, texts and booleans. Whatever is not as expected is an {@link IllegalArgumentException}. */
final class Plain {
    private static final int MOST_MEGABYTES = 64;
    private static final int DEEPEST = 100;

    private static final JSON TREES = JSON.builder(JsonFactory.builder()
                    .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(DEEPEST)
                            .build())
                    .build())
            .prettyPrinter(new DefaultPrettyPrinter().withObjectIndenter(new DefaultIndenter("  ", "\n")))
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
            try (JsonParser json = TREES.createParser(bytes)) {
                Object value = TREES.anyFrom(json);
                require(value != null, "a value is absent");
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

    static String write(Object value) {
        String text;
        try {
            text = TREES.asString(value);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        if (text.length() > MOST_MEGABYTES << 20) {
            throw new InputException("The fit has too many terms to be saved in " + MOST_MEGABYTES
                    + " MB. Use fewer covariates, or a lower degree.");
        }
        return text + "\n";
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
