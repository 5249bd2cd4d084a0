package dev.starlane.family.internal;

import dev.starlane.hdt.internal.Digests;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Names one graph's partitions in a way that holds in every version. A label is a {@link PartitionKey}'s name with
 * hashes of IRIs for positions in the catalog, and for a slice the rank of its first subject. Safe to share between threads.
 */
public final class PartitionLabels {
    private static final int DIGITS = 12;
    private static final Pattern LABEL =
            Pattern.compile("(?:all|p([0-9a-f.]++))(?:-c([0-9a-f]++))?(-x)?(?:-r([0-9a-f]++))?");

    private final Catalog catalog;
    private final Hashes predicates;
    private final Hashes classes;

    private record Hashes(List<String> byIndex, Map<String, Integer> indexes) {
        static Hashes of(Stream<String> iris) {
            List<String> hashes =
                    iris.map(iri -> Digests.of(iri).substring(0, DIGITS)).toList();
            Map<String, Integer> indexes = new HashMap<>();
            for (int i = 0; i < hashes.size(); i++) indexes.put(hashes.get(i), i);
            return new Hashes(hashes, indexes);
        }
    }

    public PartitionLabels(Catalog catalog) {
        this.catalog = catalog;
        this.predicates = Hashes.of(catalog.predicates().stream().map(Catalog.PredicateStatistics::iri));
        this.classes = Hashes.of(catalog.classes().stream().map(Catalog.ClassStatistics::iri));
    }

    /** The label of a key that the catalog defines; empty for an equal run of subjects, or if hashes collide. */
    public Optional<String> labelOf(PartitionKey key) {
        if (!catalog.slicing().isStable(key)) return Optional.empty();
        String base = key.predicates().isEmpty()
                ? "all"
                : key.predicates()
                        .intStream()
                        .mapToObj(predicates.byIndex::get)
                        .collect(Collectors.joining(".", "p", ""));
        return Optional.of(base
                        + (key.classIndex() == PartitionKey.UNTYPED ? "" : "-c" + classes.byIndex.get(key.classIndex()))
                        + (key.exact() ? "-x" : "")
                        + (key.slices() == 1
                                ? ""
                                : "-r" + catalog.slicing().ranks(key.whole()).get(key.slice())))
                .filter(label -> keyOf(label).equals(Optional.of(key)));
    }

    /** The partition that has a label in this version, if any. */
    public Optional<PartitionKey> keyOf(String label) {
        Matcher parts = LABEL.matcher(label);
        if (!parts.matches()) return Optional.empty();
        int[] indexes = parts.group(1) == null
                ? new int[0]
                : Arrays.stream(parts.group(1).split("\\.", -1))
                        .mapToInt(hash -> predicates.indexes.getOrDefault(hash, -1))
                        .toArray();
        Integer type =
                parts.group(2) == null ? Integer.valueOf(PartitionKey.UNTYPED) : classes.indexes.get(parts.group(2));
        boolean exact = parts.group(3) != null;
        if (type == null
                || !PartitionKey.ascending(indexes)
                || (indexes.length == 0 && (exact || type != PartitionKey.UNTYPED))) {
            return Optional.empty();
        }
        var whole = new PartitionKey(IntList.of(indexes), type, exact, 0, 1);
        if (parts.group(4) == null) return Optional.of(whole);
        List<String> ranks = catalog.slicing().ranks(whole);
        int slice = ranks.indexOf(parts.group(4));
        return slice < 0
                ? Optional.empty()
                : Optional.of(new PartitionKey(whole.predicates(), type, exact, slice, ranks.size()));
    }
}
