package dev.starlane.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.TextFiles;
import dev.starlane.server.internal.Example;
import dev.starlane.server.internal.Metadata;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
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
    record Source(
            String name, Path path, Metadata metadata, boolean unionDefault, List<String> namespaces, boolean search) {}

    static ServerConfig read(Path file, @Nullable Charset encoding, Consumer<String> warnings) {
        JsonNode root = Json.readEdited(file.toString(), TextFiles.read(file, encoding));
        if (!root.path("datasources").isObject() || root.path("datasources").isEmpty()) {
            throw Failures.badInput(file + " has no \"datasources\"");
        }
        boolean union = flag(file, root, "unionDefaultGraph", false);
        boolean search = flag(file, root, "search", true);
        Metadata shared =
                withPrefixes(Metadata.titled(""), file, root, warnings).withLicense(license(file, root, ""));
        List<Source> sources = new ArrayList<>();
        for (Map.Entry<String, JsonNode> entry : root.path("datasources").properties()) {
            JsonNode source = entry.getValue();
            String path = source.path("settings").path("file").textValue();
            if (path == null || !isPath(path)) {
                throw Failures.badInput(file + ": the datasource '" + entry.getKey()
                        + "' has no \"settings\": {\"file\": ...}; only files and stores can be served");
            }
            Metadata metadata = withPrefixes(shared, file, source, warnings)
                    .withTitle(source.path("title").asText(entry.getKey()))
                    .withDescription(source.path("description").asText(""))
                    .withLicense(license(file, source, shared.license()));
            for (Example example : examples(file, source, encoding)) metadata = metadata.withExample(example);
            sources.add(new Source(
                    entry.getKey(),
                    located(file, path),
                    metadata,
                    flag(file, source, "unionDefaultGraph", union),
                    list(file, source, "namespaces").stream()
                            .map(JsonNode::asText)
                            .toList(),
                    flag(file, source, "search", search)));
        }
        return new ServerConfig(
                root.path("baseURL").textValue(),
                size(file, root, "spillLimit"),
                directory(file, root, "tempDir"),
                sources);
    }

    private static boolean flag(Path file, JsonNode holder, String key, boolean otherwise) {
        JsonNode value = holder.get(key);
        if (value == null) return otherwise;
        if (!value.isBoolean()) throw Failures.badInput(file + ": \"" + key + "\" must be true or false");
        return value.booleanValue();
    }

    private static String license(Path file, JsonNode holder, String otherwise) {
        JsonNode value = holder.path("license");
        if (value.isContainerNode()) throw Failures.badInput(file + ": \"license\" must be a URL or words");
        return value.isMissingNode() ? otherwise : value.asText(otherwise);
    }

    /** Server.Java's files may have prefixes that no query could declare, and must still be served. */
    private static Metadata withPrefixes(Metadata known, Path file, JsonNode holder, Consumer<String> warnings) {
        JsonNode prefixes = holder.path("prefixes");
        if (!prefixes.isMissingNode() && !prefixes.isObject()) {
            warnings.accept(file + ": \"prefixes\" must look like {\"ex\": \"http://example.org/\"} (left out)");
        }
        Metadata metadata = known;
        for (Map.Entry<String, JsonNode> prefix : prefixes.properties()) {
            try {
                metadata =
                        metadata.withPrefix(prefix.getKey(), prefix.getValue().asText());
            } catch (StarlaneException e) {
                warnings.accept(file + ": " + e.getMessage() + " (left out)");
            }
        }
        return metadata;
    }

    private static List<Example> examples(Path file, JsonNode source, @Nullable Charset encoding) {
        List<Example> examples = new ArrayList<>();
        for (JsonNode example : list(file, source, "examples")) {
            if (example.isTextual() && isPath(example.textValue())) {
                MetadataOptions.queryFiles(located(file, example.textValue()))
                        .forEach(query -> examples.add(MetadataOptions.example(query, encoding)));
            } else if (example.path("title").isTextual()
                    && example.path("query").isTextual()) {
                examples.add(new Example(
                        example.path("title").asText(), example.path("query").asText()));
            } else {
                throw Failures.badInput(file + ": an example is a file's name, or has a \"title\" and a \"query\"");
            }
        }
        return examples;
    }

    private static List<JsonNode> list(Path file, JsonNode holder, String key) {
        JsonNode value = holder.path(key);
        if (!value.isMissingNode() && !value.isArray()) {
            throw Failures.badInput(file + ": \"" + key + "\" must be a list, in [ ]");
        }
        return value.valueStream().toList();
    }

    private static boolean isPath(String text) {
        return !text.isEmpty() && text.indexOf('\0') < 0;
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
        if (path == null || !isPath(path)) {
            throw Failures.badInput(file + ": \"" + key + "\" is not a directory's name");
        }
        return located(file, path);
    }

    /** Server.Java looks in the working directory; beside the file is where most people expect. */
    private static Path located(Path file, String path) {
        return Files.exists(Path.of(path)) ? Path.of(path) : file.resolveSibling(path);
    }
}
