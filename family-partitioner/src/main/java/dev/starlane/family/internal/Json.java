package dev.starlane.family.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.exc.ValueInstantiationException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.JsonText;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Objects;
import java.util.stream.Collectors;

/** Reads and writes the records that are stored or sent as JSON. Unknown keys are skipped, so formats can grow. */
public final class Json {
    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    private Json() {}

    public static byte[] write(Object value) {
        return write(MAPPER.writer(), value);
    }

    /** For a value that is too large to hold as bytes. Does not close the stream. */
    public static void write(Object value, OutputStream out) throws IOException {
        MAPPER.writer().without(JsonGenerator.Feature.AUTO_CLOSE_TARGET).writeValue(out, value);
    }

    private static byte[] write(ObjectWriter writer, Object value) {
        try {
            return writer.writeValueAsBytes(value);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("not a plain record: " + value.getClass(), e);
        }
    }

    /** As {@link #write}, for an HTML {@code script} element, which no value can then end. */
    public static String forScript(Object value) {
        return new String(write(value), UTF_8).replace("<", "\\u003c");
    }

    /** As {@link #write}, indented for people to read and edit. */
    public static byte[] writeIndented(Object value) {
        return write(MAPPER.writerWithDefaultPrettyPrinter(), value);
    }

    /** Does ahead of time the slow part of the first {@link #read} of a type. */
    public static void prepareToRead(Class<?> type) {
        MAPPER.readerFor(type);
    }

    /** Reads a record, or fails saying that {@code name} is damaged. */
    public static <T> T read(String name, byte[] json, Class<T> type) {
        try {
            T value = MAPPER.readValue(json, type);
            if (value == null) throw Failures.damaged(name, "it is empty");
            return value;
        } catch (IOException e) {
            throw Failures.damaged(name, fault(e));
        }
    }

    /** Reads JSON that a person wrote, or fails with the place of the fault. */
    public static JsonNode readEdited(String name, String text) {
        JsonText.check(name, text);
        return read(name, text.getBytes(UTF_8), JsonNode.class);
    }

    /** Jackson's own messages speak of Java types and of its settings. */
    private static String fault(IOException failure) {
        if (failure instanceof ValueInstantiationException && !(failure.getCause() instanceof NullPointerException)) {
            return Failures.reason(Objects.requireNonNullElse(failure.getCause(), failure));
        }
        if (failure instanceof JsonMappingException mapping && !(failure.getCause() instanceof JsonParseException)) {
            String path = mapping.getPath().stream()
                    .map(step -> step.getFieldName() == null ? "[" + step.getIndex() + "]" : "." + step.getFieldName())
                    .collect(Collectors.joining());
            return (path.isEmpty() ? "it" : path.replaceFirst("^\\.", ""))
                    + " lacks a value or has one of the wrong kind";
        }
        JsonLocation place = failure instanceof JsonProcessingException json ? json.getLocation() : null;
        return "it is not valid JSON"
                + (place == null ? "" : " at line " + place.getLineNr() + ", column " + place.getColumnNr());
    }
}
