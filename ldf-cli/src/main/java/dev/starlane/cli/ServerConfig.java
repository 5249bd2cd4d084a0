package dev.starlane.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.TextFiles;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.TypeConversionException;

/**
 * The file of {@code --config}, in the form of Server.Java's {@code config.json}.
 *
 * @param baseUrl null if the file has none, like the two settings that only Starlane has
 */
record ServerConfig(
        @Nullable String baseUrl,
        @Nullable Long spillBytes,
        @Nullable Path spillDirectory,
        List<Source> sources) {
    record Source(String name, Path path, String title, String description, boolean unionDefault) {}

    static ServerConfig read(Path file, @Nullable Charset encoding) {
        JsonNode root = Json.readEdited(file.toString(), TextFiles.read(file, encoding));
        if (!root.path("datasources").isObject() || root.path("datasources").isEmpty()) {
            throw Failures.badInput(file + " has no \"datasources\"");
        }
        boolean union = unionDefault(file, root, false);
        List<Source> sources = new ArrayList<>();
        for (Map.Entry<String, JsonNode> entry : root.path("datasources").properties()) {
            JsonNode source = entry.getValue();
            String path = source.path("settings").path("file").textValue();
            if (path == null || path.isEmpty() || path.indexOf('\0') >= 0) {
                throw Failures.badInput(file + ": the datasource '" + entry.getKey()
                        + "' has no \"settings\": {\"file\": ...}; only files and stores can be served");
            }
            sources.add(new Source(
                    entry.getKey(),
                    located(file, path),
                    source.path("title").asText(entry.getKey()),
                    source.path("description").asText(""),
                    unionDefault(file, source, union)));
        }
        return new ServerConfig(
                root.path("baseURL").textValue(),
                size(file, root, "spillLimit"),
                directory(file, root, "tempDir"),
                sources);
    }

    private static boolean unionDefault(Path file, JsonNode holder, boolean otherwise) {
        JsonNode value = holder.get("unionDefaultGraph");
        if (value == null) return otherwise;
        if (!value.isBoolean()) throw Failures.badInput(file + ": \"unionDefaultGraph\" must be true or false");
        return value.booleanValue();
    }

    private static @Nullable Long size(Path file, JsonNode root, String key) {
        try {
            return root.has(key) ? new ByteSize().convert(root.path(key).asText()) : null;
        } catch (TypeConversionException e) {
            throw Failures.badInput(file + ": \"" + key + "\": " + e.getMessage());
        }
    }

    private static @Nullable Path directory(Path file, JsonNode root, String key) {
        if (!root.has(key)) return null;
        String path = root.path(key).textValue();
        if (path == null || path.isEmpty() || path.indexOf('\0') >= 0) {
            throw Failures.badInput(file + ": \"" + key + "\" is not a directory's name");
        }
        return located(file, path);
    }

    /** Server.Java looks in the working directory; beside the file is where most people expect. */
    private static Path located(Path file, String path) {
        return Files.exists(Path.of(path)) ? Path.of(path) : file.resolveSibling(path);
    }
}
