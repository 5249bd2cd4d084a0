package dev.starlane.protocol.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Terms;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/**
 * The partitions of one table in a static export: the whole table, and single predicates. Each is in slices that cover
 * ranges of subjects, so a known subject takes one slice. Terms are in the form and byte order of {@link Terms}.
 *
 * @param partitions by each partition's name, the first subject of each slice after the first
 * @param files by each partition's name, the {@link #digest} of each slice; null in an export of protocol 1 alone
 * @param graphPages for a table of quads in several slices, in order; otherwise null
 */
public record StaticLayout(
        Map<String, List<String>> partitions,
        @Nullable Map<String, List<String>> files,
        @Nullable List<PageEntry> graphPages) {
    public static final String FILE_NAME = "layout.json";

    /** Every file but the front page is one zstd frame, whose checksum shows damage. */
    public static final String SUFFIX = ".zst";

    /** What {@link #digest} gives. */
    public static final String DIGEST = "[0-9a-f]{32}";

    private static final Pattern IS_DIGEST = Pattern.compile(DIGEST);

    /** Where the {@link GraphPage} is for the graphs from one name up to the next entry's. */
    public record PageEntry(String first, String file) {
        public PageEntry {
            if (first == null || !IS_DIGEST.matcher(file).matches()) {
                throw new IllegalArgumentException("a page has no name");
            }
        }
    }

    /** For some named graphs, the slices of the whole table in which each has triples. */
    public record GraphPage(Map<String, List<Integer>> slices) {
        public GraphPage {
            if (slices.values().stream().flatMap(List::stream).anyMatch(slice -> slice < 0)) {
                throw new IllegalArgumentException("a slice has a negative number");
            }
        }
    }

    public StaticLayout {
        boolean valid = partitions.containsKey(PartitionKey.of().name())
                && partitions.entrySet().stream()
                        .allMatch(partition -> partition.getValue().stream().allMatch(Objects::nonNull)
                                && (files == null
                                        || areDigests(
                                                files.get(partition.getKey()),
                                                partition.getValue().size() + 1)))
                && (graphPages == null
                        || (!graphPages.isEmpty() && graphPages.stream().allMatch(Objects::nonNull)));
        if (!valid) throw new IllegalArgumentException("its partitions do not cover the graph");
    }

    /** A digest becomes a file's name in the client's cache. */
    private static boolean areDigests(@Nullable List<String> names, int count) {
        return names != null && names.size() == count && names.stream().allMatch(IS_DIGEST.asMatchPredicate());
    }

    /** What a file in {@link Routes#SHARED} is named by: half of its SHA-256. */
    public static String digest(byte[] frame) {
        return HexFormat.of().formatHex(Digests.sha256().digest(frame), 0, 16);
    }

    /** The digest of a slice that {@link #slicesOf} gave, if it is named by that. */
    public Optional<String> fileOf(PartitionKey slice) {
        return Optional.ofNullable(files)
                .map(all -> requireNonNull(all.get(slice.whole().name())).get(slice.slice()));
    }

    /** The names in {@link Routes#SHARED} that this layout needs. */
    Stream<String> sharedFiles() {
        return Stream.concat(
                Stream.ofNullable(files)
                        .flatMap(all -> all.values().stream())
                        .flatMap(List::stream)
                        .map(StaticLayout::sliceFile),
                Stream.ofNullable(graphPages).flatMap(List::stream).map(page -> pageFile(page.file)));
    }

    public static String sliceFile(String digest) {
        return digest + ".hdt";
    }

    public static String pageFile(String digest) {
        return digest + ".json";
    }

    /** The slices that hold every match of a pattern, whose predicate is a variable or in the catalog. */
    public List<PartitionKey> slicesFor(Triple pattern, Catalog catalog) {
        int predicate = catalog.predicateIndex(pattern.getPredicate());
        PartitionKey key = predicate >= 0
                        && partitions.containsKey(PartitionKey.of(predicate).name())
                ? PartitionKey.of(predicate)
                : PartitionKey.of();
        List<PartitionKey> slices = slicesOf(key);
        return pattern.getSubject().isConcrete()
                ? List.of(slices.get(slicer(key).applyAsInt(Terms.encode(pattern.getSubject()))))
                : slices;
    }

    public List<PartitionKey> slicesOf(PartitionKey whole) {
        return whole.sliced(starts(whole).size() + 1);
    }

    /** Gives the slice of a partition in which an encoded subject would be. */
    public ToIntFunction<byte[]> slicer(PartitionKey key) {
        return ranges(starts(key).stream());
    }

    /** Gives the digest of the page on which an encoded graph name would be, if there are pages. */
    public Optional<Function<byte[], String>> pager() {
        return Optional.ofNullable(graphPages).map(pages -> {
            ToIntFunction<byte[]> ranges = ranges(pages.stream().skip(1).map(PageEntry::first));
            return name -> pages.get(ranges.applyAsInt(name)).file;
        });
    }

    private static ToIntFunction<byte[]> ranges(Stream<String> laterStarts) {
        byte[][] starts = laterStarts.map(Terms::bytes).toArray(byte[][]::new);
        return term -> Math.abs(Arrays.binarySearch(starts, term, Arrays::compareUnsigned) + 1);
    }

    private List<String> starts(PartitionKey key) {
        return requireNonNull(partitions.get(key.whole().name()));
    }
}
