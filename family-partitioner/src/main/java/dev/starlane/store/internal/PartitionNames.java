package dev.starlane.store.internal;

import dev.starlane.family.internal.PartitionCutter;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.family.internal.PartitionLabels;
import dev.starlane.family.internal.Stamps;
import dev.starlane.hdt.internal.Terms;
import java.util.Base64;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.apache.jena.graph.Node;

/** Leads from a store's partitions to their {@link ContentName}s and back. Safe to share between threads. */
public final class PartitionNames {
    private static final int REMEMBERED_PARTITIONS = 16_384;
    private static final String DEFAULT = "default";
    private static final String QUADS = "quads";
    private static final String TRIPLE_TERMS = "triple-terms";
    private static final String NAMED = "g";

    private final Store store;
    private final Semaphore hashing;

    /** Weak, because the store lets go of the graphs that it extracts. */
    private final Map<StoredGraph, Table> tables = Collections.synchronizedMap(new WeakHashMap<>());

    /** A partition of this store. */
    public record Partition(StoredGraph graph, PartitionKey key) {}

    private record Table(String name, PartitionLabels labels, Stamps stamps, Map<PartitionKey, ContentName> known) {}

    PartitionNames(Store store, int threads) {
        this.store = store;
        this.hashing = new Semaphore(threads, true);
    }

    /** Empty for a key that means other triples in every version. It may take a good part of the time of a cut. */
    public Optional<ContentName> of(StoredGraph graph, PartitionKey key) {
        return known(graph, key).or(() -> labelOf(graph, key).map(label -> hash(table(graph), key, label)));
    }

    /** The name, if it has been worked out already. */
    public Optional<ContentName> known(StoredGraph graph, PartitionKey key) {
        Table table = tables.get(graph);
        return table == null ? Optional.empty() : Optional.ofNullable(table.known.get(key));
    }

    Optional<String> labelOf(StoredGraph graph, PartitionKey key) {
        new PartitionCutter(graph.triples(), graph.catalog()).requireDefined(key);
        Table table = table(graph);
        return table.labels
                .labelOf(key)
                .map(label -> table.name + "/" + label)
                .filter(label -> label.length() <= ContentName.LONGEST_LABEL);
    }

    /** The partition that has a label in this version. Any text will do. */
    public Optional<Partition> find(String label) {
        int slash = label.indexOf('/');
        return graphNamed(label.substring(0, Math.max(0, slash)))
                .flatMap(graph ->
                        table(graph).labels.keyOf(label.substring(slash + 1)).map(key -> new Partition(graph, key)))
                .filter(found -> labelOf(found.graph, found.key).equals(Optional.of(label)));
    }

    private ContentName hash(Table table, PartitionKey key, String label) {
        hashing.acquireUninterruptibly();
        try {
            if (table.known.size() > REMEMBERED_PARTITIONS) table.known.clear();
            return table.known.computeIfAbsent(key, own -> new ContentName(label, table.stamps.of(own)));
        } finally {
            hashing.release();
        }
    }

    private Table table(StoredGraph graph) {
        Table known = tables.get(graph);
        if (known != null) return known;
        var made = new Table(
                nameOf(graph), new PartitionLabels(graph.catalog()), graph.stamps(), new ConcurrentHashMap<>());
        return Objects.requireNonNullElse(tables.putIfAbsent(graph, made), made);
    }

    private static String nameOf(StoredGraph graph) {
        Node name = graph.name();
        if (name != null) return NAMED + Base64.getUrlEncoder().withoutPadding().encodeToString(Terms.encode(name));
        return graph.index() == 0 ? DEFAULT : graph.triples().hasGraphColumn() ? QUADS : TRIPLE_TERMS;
    }

    private Optional<StoredGraph> graphNamed(String table) {
        return switch (table) {
            case DEFAULT -> Optional.of(store.defaultGraph());
            case QUADS -> store.quads();
            case TRIPLE_TERMS -> store.tripleTerms();
            default -> graphName(table).flatMap(name -> store.graph(store.indexOf(name)));
        };
    }

    private static Optional<Node> graphName(String table) {
        try {
            byte[] term = Base64.getUrlDecoder().decode(table.substring(Math.min(table.length(), NAMED.length())));
            return term.length == 0 || term[0] == '"' || term[0] == '<'
                    ? Optional.empty()
                    : Optional.of(Terms.decode(term, 0, term.length));
        } catch (IllegalArgumentException notBase64) {
            return Optional.empty();
        }
    }
}
