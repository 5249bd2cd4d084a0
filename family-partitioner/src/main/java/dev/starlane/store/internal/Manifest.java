package dev.starlane.store.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.encode.internal.Table;
import dev.starlane.family.internal.Json;
import dev.starlane.family.internal.Pruning;
import dev.starlane.family.internal.Thresholds;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The file that makes a directory a store, and vouches for the others.
 *
 * @param tables all that has files, starting with the default graph
 * @param namedGraphs how many there are, with files of their own or not
 * @param unionDefault whether queries see the union of all graphs as the default graph
 * @param thresholds for the catalogs of graphs that have no files
 * @param skippedStatements the bad statements that a lenient build left out
 */
record Manifest(
        int format,
        String version,
        List<TableEntry> tables,
        int namedGraphs,
        boolean unionDefault,
        Thresholds thresholds,
        Map<String, String> prefixes,
        long skippedStatements) {
    static final String FILE_NAME = "starlane-manifest.json";
    static final Pattern VERSION = Pattern.compile("[0-9a-f]{16}");

    /** The name of a table's directory. */
    static final Pattern TABLE = Pattern.compile("[0-9]{1,10}|quads|triple-terms|union");

    private static final int FORMAT = 2;
    private static final Pattern FORMAT_FIELD = Pattern.compile("\"format\"\\s*:\\s*([0-9]{1,9})");

    /**
     * One table.
     *
     * @param directory a graph's number, or as {@link GraphFiles#nameOf} gives it
     * @param name of a named graph, in the form of {@link Terms}
     * @param pruning what the catalog can be derived again with
     */
    record TableEntry(
            String directory,
            @Nullable String name,
            FileEntry hdt,
            @Nullable FileEntry graphColumn,
            FileEntry catalog,
            Pruning pruning) {
        /** Names the files that the index is derived from. */
        String dataDigest() {
            return dataDigest(hdt, graphColumn);
        }

        static String dataDigest(FileEntry hdt, @Nullable FileEntry graphColumn) {
            return graphColumn == null ? hdt.sha256() : Digests.of(hdt.sha256() + graphColumn.sha256());
        }
    }

    /**
     * One file. The digest names its content; the checksum is what opening verifies, being many times faster. It is
     * not CRC-32C, under which all blocks that end in their own CRC-32C, as HDT's do, look alike.
     */
    record FileEntry(long bytes, String crc32, String sha256) {
        static FileEntry of(Path file) {
            var crc = new CRC32();
            try (var in = new CheckedInputStream(Files.newInputStream(file), crc)) {
                String digest = Digests.of(in);
                return new FileEntry(Files.size(file), Checksums.hex(crc), digest);
            } catch (IOException e) {
                throw Failures.io("read " + file, e);
            }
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

    /** A manifest of format 1, in which every graph has files. */
    record FormatOne(int format, String version, List<Graph> graphs, long skippedStatements) {
        record Graph(@Nullable String name, FileEntry hdt, FileEntry catalog, Pruning pruning) {}

        Manifest toManifest() {
            List<TableEntry> tables = new ArrayList<>();
            for (Graph graph : graphs) {
                tables.add(new TableEntry(
                        String.valueOf(tables.size()), graph.name, graph.hdt, null, graph.catalog, graph.pruning));
            }
            return new Manifest(
                    format,
                    version,
                    tables,
                    graphs.size() - 1,
                    false,
                    Thresholds.DEFAULTS,
                    Map.of(),
                    skippedStatements);
        }
    }

    Manifest {
        prefixes = Collections.unmodifiableMap(new TreeMap<>(prefixes));
    }

    static Manifest of(
            List<TableEntry> tables,
            int namedGraphs,
            Thresholds thresholds,
            Map<String, String> prefixes,
            long skippedStatements) {
        return new Manifest(FORMAT, "", tables, namedGraphs, false, thresholds, prefixes, skippedStatements)
                .versioned();
    }

    /** Format 1 has only what they came to for each graph. */
    boolean hasThresholds() {
        return format == FORMAT;
    }

    Manifest withUnionDefault() {
        return new Manifest(format, "", tables, namedGraphs, true, thresholds, prefixes, skippedStatements).versioned();
    }

    private Manifest versioned() {
        return new Manifest(
                format,
                digest("version").substring(0, 16),
                tables,
                namedGraphs,
                unionDefault,
                thresholds,
                prefixes,
                skippedStatements);
    }

    byte[] secret() {
        return HexFormat.of().parseHex(digest("secret"));
    }

    /** A graph counts as it did in format 1, so a store with only a default graph has the same version in both. */
    private String digest(String purpose) {
        var content = new StringBuilder(purpose);
        for (TableEntry table : tables) {
            String name = table.name != null
                    ? HexFormat.of().formatHex(Terms.bytes(table.name))
                    : table.directory.equals("0") ? "-" : table.directory;
            content.append(String.join(" ", "\n" + name, table.dataDigest(), table.catalog.sha256()));
            if (table.graphColumn != null) content.append(' ').append(new String(Json.write(thresholds), UTF_8));
        }
        if (unionDefault && namedGraphs > 0) content.append("\nunion");
        return Digests.of(content.toString());
    }

    /** The number of a table, as {@link Store} gives them. The union is only ever seen as the default graph. */
    int numberOf(TableEntry table) {
        if (table.directory.equals(GraphFiles.nameOf(Table.QUADS))) return namedGraphs + 1;
        if (table.directory.equals(GraphFiles.nameOf(Table.TRIPLE_TERMS))) return namedGraphs + 2;
        return table.directory.equals(GraphFiles.nameOf(Table.UNION)) ? 0 : Integer.parseInt(table.directory);
    }

    /** The JSON, whose last field is the checksum of all bytes before that field. */
    byte[] toBytes() {
        byte[] json = Json.write(format == FORMAT ? this : toFormatOne());
        var out = new ByteArrayOutputStream();
        out.write(json, 0, json.length - 1);
        out.writeBytes(checksumField(json, json.length - 1));
        return out.toByteArray();
    }

    /** A copy of an old store keeps its format. */
    private FormatOne toFormatOne() {
        List<FormatOne.Graph> graphs = tables.stream()
                .map(table -> new FormatOne.Graph(table.name, table.hdt, table.catalog, table.pruning))
                .toList();
        return new FormatOne(format, version, graphs, skippedStatements);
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
        Matcher field = FORMAT_FIELD.matcher(new String(json, 0, Math.min(json.length, 256), US_ASCII));
        int format = field.find() ? Integer.parseInt(field.group(1)) : FORMAT;
        if (format > FORMAT) {
            throw Failures.badInput(file + " has store format version " + format
                    + ", which is newer than this Starlane reads (" + FORMAT + "); upgrade, or build the store again");
        }
        int end = json.length - checksumField(json, 0).length;
        if (end < 0 || !Arrays.equals(Arrays.copyOfRange(json, end, json.length), checksumField(json, end))) {
            throw Failures.damaged(file, "its checksum does not match");
        }
        Manifest manifest = format == FORMAT
                ? Json.read(file.toString(), json, Manifest.class)
                : Json.read(file.toString(), json, FormatOne.class).toManifest();
        if (manifest.tables.isEmpty()
                || !VERSION.matcher(manifest.version).matches()
                || !manifest.tables.stream()
                        .allMatch(table -> TABLE.matcher(table.directory).matches())) {
            throw Failures.damaged(file, "it names no version or no graph");
        }
        return manifest;
    }
}
