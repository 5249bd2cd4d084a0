package dev.starlane.store.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.starlane.family.internal.Json;
import dev.starlane.family.internal.Pruning;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The file that makes a directory a store, and vouches for the others.
 *
 * @param graphs the default graph, then the named graphs
 * @param skippedStatements the bad statements that a lenient build left out
 */
record Manifest(int format, String version, List<GraphEntry> graphs, long skippedStatements) {
    static final String FILE_NAME = "starlane-manifest.json";
    static final Pattern VERSION = Pattern.compile("[0-9a-f]{16}");

    private static final int FORMAT = 1;
    private static final Pattern FORMAT_FIELD = Pattern.compile("\"format\"\\s*:\\s*([0-9]{1,9})");

    /**
     * One graph.
     *
     * @param name in the form of {@link Terms}; null for the default graph
     * @param pruning what the catalog can be derived again with
     */
    record GraphEntry(@Nullable String name, FileEntry hdt, FileEntry catalog, Pruning pruning) {}

    /**
     * One file. The digest names its content; the checksum is what opening verifies, being many times faster. It is
     * not CRC-32C, under which all blocks that end in their own CRC-32C, as HDT's do, look alike.
     */
    record FileEntry(long bytes, String crc32, String sha256) {
        static FileEntry of(Path file) {
            return new FileEntry(file.toFile().length(), Checksums.of(file), Digests.of(file));
        }

        boolean matches(byte[] content) {
            return content.length == bytes
                    && Checksums.of(content, content.length).equals(crc32);
        }

        void verify(Path file) {
            String found = Checksums.of(file);
            long size = file.toFile().length();
            if (size != bytes) throw Failures.damaged(file, "it has " + size + " bytes instead of " + bytes);
            if (!found.equals(crc32)) throw Failures.damaged(file, "its checksum does not match the manifest");
        }
    }

    static Manifest of(List<GraphEntry> graphs, long skippedStatements) {
        return new Manifest(FORMAT, digest("version", graphs).substring(0, 16), graphs, skippedStatements);
    }

    byte[] secret() {
        return HexFormat.of().parseHex(digest("secret", graphs));
    }

    private static String digest(String purpose, List<GraphEntry> graphs) {
        var content = new StringBuilder(purpose);
        for (GraphEntry graph : graphs) {
            String name = graph.name() == null ? "-" : HexFormat.of().formatHex(Terms.bytes(graph.name()));
            content.append(String.join(
                    " ", "\n" + name, graph.hdt().sha256(), graph.catalog().sha256()));
        }
        return Digests.of(content.toString());
    }

    /** The JSON, whose last field is the checksum of all bytes before that field. */
    byte[] toBytes() {
        byte[] json = Json.write(this);
        var out = new ByteArrayOutputStream();
        out.write(json, 0, json.length - 1);
        out.writeBytes(checksumField(json, json.length - 1));
        return out.toByteArray();
    }

    private static byte[] checksumField(byte[] json, int length) {
        return (",\"crc32\":\"" + Checksums.of(json, length) + "\"}\n").getBytes(US_ASCII);
    }

    static Manifest read(Path store) {
        Path file = store.resolve(FILE_NAME);
        byte[] json;
        try {
            json = Files.readAllBytes(file);
        } catch (IOException e) {
            throw Failures.io("read " + file, e);
        }
        // Nothing else can be assumed of a later format, not even its checksum.
        Matcher format = FORMAT_FIELD.matcher(new String(json, 0, Math.min(json.length, 256), US_ASCII));
        if (format.find() && Integer.parseInt(format.group(1)) > FORMAT) {
            throw Failures.badInput(file + " has store format version " + format.group(1)
                    + ", which is newer than this Starlane reads (" + FORMAT + "); upgrade, or build the store again");
        }
        int end = json.length - checksumField(json, 0).length;
        if (end < 0 || !Arrays.equals(Arrays.copyOfRange(json, end, json.length), checksumField(json, end))) {
            throw Failures.damaged(file, "its checksum does not match");
        }
        Manifest manifest = Json.read(file.toString(), json, Manifest.class);
        if (manifest.graphs().isEmpty() || !VERSION.matcher(manifest.version()).matches()) {
            throw Failures.damaged(file, "it names no version or no graph");
        }
        return manifest;
    }
}
