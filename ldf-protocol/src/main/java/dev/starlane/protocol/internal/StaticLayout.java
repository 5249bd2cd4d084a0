package dev.starlane.protocol.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.Terms;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.apache.jena.graph.Triple;

/**
 * The partitions of one graph in a static export: the whole graph, and single predicates. Each is in slices that cover
 * ranges of subjects, so a known subject takes one slice.
 *
 * @param partitions by each partition's name, the first subject of each slice after the first, in the form and byte
 *     order of {@link Terms}
 */
public record StaticLayout(Map<String, List<String>> partitions) {
    public static final String FILE_NAME = "layout.json";
    /** Every file but the front page is one zstd frame, whose checksum shows damage. */
    public static final String SUFFIX = ".zst";

    public StaticLayout {
        if (!partitions.containsKey(PartitionKey.of().name())
                || partitions.values().stream()
                        .anyMatch(starts -> starts.size() >= PartitionKey.MAX_SLICES
                                || starts.stream().anyMatch(Objects::isNull))) {
            throw new IllegalArgumentException("its partitions do not cover the graph");
        }
    }

    /** The slices that hold every match of a pattern, whose predicate is a variable or in the catalog. */
    public List<PartitionKey> slicesFor(Triple pattern, Catalog catalog) {
        int predicate = catalog.predicateIndex(pattern.getPredicate());
        PartitionKey key = predicate >= 0
                        && partitions.containsKey(PartitionKey.of(predicate).name())
                ? PartitionKey.of(predicate)
                : PartitionKey.of();
        List<PartitionKey> slices = key.sliced(starts(key).size() + 1);
        return pattern.getSubject().isConcrete()
                ? List.of(slices.get(slicer(key).applyAsInt(Terms.encode(pattern.getSubject()))))
                : slices;
    }

    /** Gives the slice of a partition in which an encoded subject would be. */
    public ToIntFunction<byte[]> slicer(PartitionKey key) {
        byte[][] starts = starts(key).stream().map(Terms::bytes).toArray(byte[][]::new);
        return subject -> Math.abs(Arrays.binarySearch(starts, subject, Arrays::compareUnsigned) + 1);
    }

    private List<String> starts(PartitionKey key) {
        return requireNonNull(partitions.get(key.whole().name()));
    }
}
