package dev.starlane.shard.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Syntax;
import dev.starlane.rdf.internal.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The file that makes some stores one dataset.
 *
 * @param locations for each shard, a URL or a path from the map's directory; the one part that users may edit
 * @param versions those of the shards' stores, so that no query can mix two layouts
 */
public record ShardMap(List<String> locations, List<String> versions, Layout layout) {
    public static final String FILE_NAME = "starlane-shards.json";
    public static final int MOST_SHARDS = 1024;

    /** The format of a map that lists every named graph, which is the one that every release reads. */
    private static final int LISTING_FORMAT = 1;

    private static final int FORMAT = 2;
    private static final Pattern FORMAT_FIELD = Pattern.compile("\"shardMapFormat\"\\s*:");
    private static final Pattern URL = Pattern.compile("(?is)[a-z][a-z0-9+.-]+://.*");

    private record Content(List<String> versions, Layout layout) {}

    /** The checksum is over the content as it was written, with any fields that this release does not know. */
    private record Document(
            int shardMapFormat,
            @Nullable List<@Nullable String> locations,
            @Nullable String checksum,
            @JsonDeserialize(using = Compacted.class) byte @Nullable [] content) {}

    /** Reads any value as compact JSON, which takes a fraction of the heap that a tree of it would. */
    static final class Compacted extends JsonDeserializer<byte[]> {
        @Override
        public byte[] deserialize(JsonParser parser, DeserializationContext context) throws IOException {
            var bytes = new ByteArrayBuilder();
            try (JsonGenerator out = new JsonFactory().createGenerator(bytes)) {
                out.copyCurrentStructure(parser);
            }
            return bytes.toByteArray();
        }
    }

    /** The content is on one line, as it is long and not for editing. */
    private record Written(
            int shardMapFormat,
            List<String> locations,
            String checksum,
            @JsonRawValue String content) {}

    public ShardMap {
        locations = List.copyOf(locations);
        versions = List.copyOf(versions);
    }

    /** The name of a shard, and of its store in a shard directory. */
    public static String nameOf(int shard) {
        return "shard-" + shard;
    }

    /** The numbers of all shards. */
    public static List<Integer> numbers(int shards) {
        return IntStream.range(0, shards).boxed().toList();
    }

    /** The locations of shards that are in the map's directory. */
    public static List<String> localLocations(int shards) {
        return IntStream.range(0, shards).mapToObj(ShardMap::nameOf).toList();
    }

    public static void requireCount(int shards) {
        if (shards < 1 || shards > MOST_SHARDS) {
            throw Failures.badInput("The number of shards is from 1 to " + MOST_SHARDS + ", not " + shards);
        }
    }

    public static boolean isUrl(String location) {
        return URL.matcher(location).matches();
    }

    /** Whether a path is a shard directory, or a map under any name. */
    public static boolean isAt(Path path) {
        if (Files.isDirectory(path)) return Files.exists(path.resolve(FILE_NAME));
        if (path.endsWith(FILE_NAME)) return true;
        if (!Syntax.extension(path.toString()).equals("json") || !Files.isRegularFile(path)) return false;
        try (InputStream in = Files.newInputStream(path)) {
            // An editor may have sorted the keys. Without its zero bytes, UTF-16 reads as ASCII.
            return FORMAT_FIELD
                    .matcher(new String(in.readNBytes(2 * TextFiles.MAX_CHARS), StandardCharsets.ISO_8859_1)
                            .replace("\0", ""))
                    .find();
        } catch (IOException e) {
            throw Failures.io("read " + path, e);
        }
    }

    /** Reads a map file, or a shard directory's. */
    public static ShardMap read(Path path) {
        Path file = Files.isDirectory(path) ? path.resolve(FILE_NAME) : path;
        return parse(file.toString(), TextFiles.read(file, null));
    }

    public static ShardMap parse(String name, String text) {
        Document document = Json.read(name, text.getBytes(UTF_8), Document.class);
        if (document.shardMapFormat > FORMAT) {
            throw Failures.badInput(name + " has shard map format " + document.shardMapFormat
                    + ", which is newer than this Starlane reads (" + FORMAT + "); upgrade");
        }
        if (document.content == null || document.locations == null) {
            throw Failures.damaged(name, "it is not a shard map");
        }
        if (!checksum(document.content).equals(document.checksum)) {
            throw Failures.damaged(name, "its checksum does not match; only the locations may be edited");
        }
        Content content = Json.read(name, document.content, Content.class);
        List<String> locations = document.locations.stream()
                .map(location -> Objects.toString(location, "").strip())
                .toList();
        if (locations.size() != content.versions.size() || locations.contains("")) {
            throw Failures.damaged(name, "it needs a location for each of its " + content.versions.size() + " shards");
        }
        return new ShardMap(locations, content.versions, content.layout);
    }

    public byte[] toBytes() {
        byte[] content = Json.write(new Content(versions, layout));
        byte[] bytes = Json.writeIndented(new Written(
                layout.listsGraphs() ? LISTING_FORMAT : FORMAT,
                locations,
                checksum(content),
                new String(content, UTF_8)));
        // A map that cannot be read back must never replace one that can.
        if (bytes.length > TextFiles.MAX_CHARS) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT,
                    "The shard map would pass " + (TextFiles.MAX_CHARS >> 20)
                            + " MiB, with its counts for every shard and predicate; use fewer shards");
        }
        return bytes;
    }

    public ShardMap with(List<Layout.Shard> counted) {
        return new ShardMap(locations, versions, layout.with(counted));
    }

    private static String checksum(byte[] content) {
        return Digests.of(new String(content, UTF_8)).substring(0, 16);
    }
}
