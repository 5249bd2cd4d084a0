package dev.starlane.workload.internal.method;

import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The dataset to shard, in stores that have no statement in common. So it may be larger than a store can be.
 *
 * @param unionDefault whether the shards are to show the union of all graphs as their default graph
 */
public record SourceData(List<Store> stores, boolean unionDefault) {
    /**
     * Some of the statements: a default graph, the quads, or a named graph of a store that has no table of quads.
     *
     * @param store its place in {@link #stores}
     */
    public record Table(StoredGraph stored, int store) {
        public boolean isDefaultGraph() {
            return stored.index() == 0;
        }
    }

    public SourceData {
        stores = List.copyOf(stores);
    }

    public static SourceData of(Store store) {
        return new SourceData(List.of(store), store.hasUnionDefault());
    }

    /** Each statement is in one of these. The first is a default graph. */
    public List<Table> tables() {
        return IntStream.range(0, stores.size())
                .boxed()
                .flatMap(store -> tablesOf(stores.get(store)).map(table -> new Table(table, store)))
                .toList();
    }

    private static Stream<StoredGraph> tablesOf(Store store) {
        return Stream.concat(
                Stream.of(store.ownDefaultGraph()),
                keepsQuads(store)
                        ? store.quads().stream()
                        : store.graphs().stream().skip(1));
    }

    /** Whether a store has no named graph outside a table of quads, as one of format 1 may. */
    public static boolean keepsQuads(Store store) {
        return store.graphCount() == 1 || store.quads().isPresent();
    }

    /** Whether the tables are one default graph and at most one of quads. */
    public boolean isWhole() {
        return stores.size() == 1 && keepsQuads(stores.get(0));
    }

    public Map<String, String> prefixes() {
        Map<String, String> prefixes = new TreeMap<>();
        stores.forEach(store -> store.prefixes().forEach(prefixes::putIfAbsent));
        return prefixes;
    }
}
