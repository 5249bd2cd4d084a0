package dev.starlane.family.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;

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

    private static byte[] write(ObjectWriter writer, Object value) {
        try {
            return writer.writeValueAsBytes(value);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("not a plain record: " + value.getClass(), e);
        }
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
            throw Failures.damaged(name, Failures.reason(e));
        }
    }
}
