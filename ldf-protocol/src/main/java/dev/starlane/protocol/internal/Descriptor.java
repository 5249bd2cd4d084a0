package dev.starlane.protocol.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * What a client first learns of a dataset.
 *
 * @param protocol the oldest version of the protocol that the server speaks
 * @param graphs the default graph, then the named ones; requests refer to a graph by its index here. With {@link
 *     #BRIEF}, just the default graph.
 * @param maxBindings the most that one request may carry
 * @param maxRequestBytes the largest request, before compression
 * @param checksum of the version and the graphs' names, on which answers depend
 * @param capabilities what the server offers beyond its protocol. A client passes over those that it does not know.
 * @param quads null unless the named graphs can be asked all at once
 * @param tripleTerms null if it is not known whether the dataset has any
 * @param prefixes null if neither the data nor its publisher declares any
 */
public record Descriptor(
        int protocol,
        String version,
        List<GraphEntry> graphs,
        int maxBindings,
        int maxRequestBytes,
        String checksum,
        @Nullable List<String> capabilities,
        @Nullable Quads quads,
        @Nullable TripleTermTable tripleTerms,
        @Nullable DeclaredPrefixes prefixes) {
    public static final int PROTOCOL = 1;

    /** The protocol of a descriptor that does not list the named graphs, which a client of protocol 1 would miss. */
    public static final int BRIEF = 2;

    /** The capability of quad patterns at the route {@code run}. */
    public static final String QUAD_PATTERNS = "quads-1";

    /** The capability of the route {@code run}. */
    public static final String SUBPLANS = "subplans-1";

    /** The capability of taking triple terms, and at {@code run} the functions of SPARQL 1.2. */
    public static final String SPARQL_12 = "sparql-1.2";

    /** The capability of partitions that are named by their content. */
    public static final String STAMPS = "stamps-1";

    static final Pattern VERSION = Pattern.compile("[0-9a-f]{16,64}");

    /**
     * One graph.
     *
     * @param name in the form of {@link Terms}; null for the default graph
     */
    public record GraphEntry(@Nullable String name, long triples) {}

    /**
     * The table that has the triples of all named graphs, each with its graphs.
     *
     * @param table the number by which requests refer to it, as to a graph
     * @param separate the number of each named graph that has files of its own too, by its name in the form of {@link Terms}
     */
    public record Quads(int table, long graphs, Map<String, Integer> separate) {
        public Quads {
            separate = new TreeMap<>(separate);
        }
    }

    /**
     * The table that has the triple of every triple term.
     *
     * @param table the number by which requests refer to it, as to a graph; 0 if the dataset has no triple term
     * @param checksum of that number, which clients of protocol 1 would not expect in the descriptor's own
     */
    public record TripleTermTable(int table, String checksum) {
        public TripleTermTable {
            if (!checksum(table).equals(checksum)) throw new IllegalArgumentException("a checksum does not match");
        }

        static TripleTermTable of(Store store) {
            int table = store.tripleTerms().map(StoredGraph::index).orElse(0);
            return new TripleTermTable(table, checksum(table));
        }

        private static String checksum(int table) {
            return Digests.of(table + "\n").substring(0, 16);
        }
    }

    /**
     * The prefixes of the data and of its publisher. They may change while the version stays.
     *
     * @param checksum of each prefix and its namespace, since the answer to a query that uses one depends on them
     */
    public record DeclaredPrefixes(Map<String, String> namespaces, String checksum) {
        public DeclaredPrefixes {
            namespaces = Collections.unmodifiableMap(new LinkedHashMap<>(namespaces));
            if (!checksum(namespaces).equals(checksum)) throw new IllegalArgumentException("a checksum does not match");
        }

        private static String checksum(Map<String, String> namespaces) {
            var lines = new StringBuilder();
            new TreeMap<>(namespaces)
                    .forEach((name, iri) -> lines.append(name)
                            .append('\n')
                            .append(requireNonNull(iri))
                            .append('\n'));
            return Digests.of(lines.toString()).substring(0, 16);
        }
    }

    record Protocol(int protocol) {}

    public Descriptor {
        // The version becomes a directory name in the client's cache.
        if (!VERSION.matcher(version).matches()) throw new IllegalArgumentException("the version is not a hex digest");
        if (graphs.isEmpty() || maxBindings < 1 || maxRequestBytes < 1) {
            throw new IllegalArgumentException("a graph or limit is missing");
        }
        graphs = List.copyOf(graphs);

        if (!checksum(protocol, version, graphs, quads).equals(checksum)) {
            throw new IllegalArgumentException("its checksum does not match");
        }
    }

    /** The first 16 hex digits of the SHA-256 of the version, the names and what a brief descriptor has for them, each on a line. */
    private static String checksum(int protocol, String version, List<GraphEntry> graphs, @Nullable Quads quads) {
        var lines = new StringBuilder(version).append('\n');
        graphs.forEach(graph ->
                lines.append(Objects.requireNonNullElse(graph.name(), "")).append('\n'));
        if (protocol >= BRIEF && quads != null) {
            lines.append(graphs.get(0).triples())
                    .append('\n')
                    .append(quads.table())
                    .append('\n');
            quads.separate()
                    .forEach((name, number) ->
                            lines.append(name).append('\n').append(number).append('\n'));
        }
        return Digests.of(lines.toString()).substring(0, 16);
    }

    /** Lists every graph, for clients that ask for one at a time. */
    public static Descriptor of(Store store, int maxBindings, int maxRequestBytes, List<String> capabilities) {
        List<GraphEntry> graphs = IntStream.range(0, store.graphCount())
                .mapToObj(number -> new GraphEntry(
                        Optional.ofNullable(store.graphName(number))
                                .map(Terms::text)
                                .orElse(null),
                        store.tripleCount(number)))
                .toList();
        return new Descriptor(
                PROTOCOL,
                store.version(),
                graphs,
                maxBindings,
                maxRequestBytes,
                checksum(PROTOCOL, store.version(), graphs, null),
                capabilities,
                null,
                TripleTermTable.of(store),
                null);
    }

    /** Names the table of quads in place of the graphs, if the store has one. */
    public static Descriptor brief(Store store, int maxBindings, int maxRequestBytes, List<String> capabilities) {
        if (store.quads().isEmpty()) return of(store, maxBindings, maxRequestBytes, capabilities);
        Map<String, Integer> separate = new HashMap<>();
        for (StoredGraph table : store.tables()) {
            Node name = table.name();
            if (name != null) separate.put(Terms.text(name), table.index());
        }
        var quads = new Quads(store.quads().get().index(), store.graphCount() - 1L, separate);
        List<GraphEntry> graphs = List.of(new GraphEntry(null, store.tripleCount(0)));
        return new Descriptor(
                BRIEF,
                store.version(),
                graphs,
                maxBindings,
                maxRequestBytes,
                checksum(BRIEF, store.version(), graphs, quads),
                capabilities,
                quads,
                TripleTermTable.of(store),
                null);
    }

    public boolean offers(String capability) {
        return capabilities != null && capabilities.stream().anyMatch(capability::equals);
    }

    /** Another version on the same server. */
    public Descriptor withVersion(String other, List<GraphEntry> itsGraphs) {
        return withVersion(PROTOCOL, other, itsGraphs, null);
    }

    /** The same for a version that has quads, or that is described {@linkplain #BRIEF briefly}. */
    public Descriptor withVersion(int itsProtocol, String other, List<GraphEntry> itsGraphs, @Nullable Quads itsQuads) {
        return new Descriptor(
                itsProtocol,
                other,
                itsGraphs,
                maxBindings,
                maxRequestBytes,
                checksum(itsProtocol, other, itsGraphs, itsQuads),
                capabilities,
                itsQuads,
                other.equals(version) ? tripleTerms : null,
                prefixes);
    }

    public Descriptor withTripleTerms(@Nullable TripleTermTable table) {
        return with(table, prefixes);
    }

    public Descriptor withPrefixes(Map<String, String> namespaces) {
        var declared =
                namespaces.isEmpty() ? null : new DeclaredPrefixes(namespaces, DeclaredPrefixes.checksum(namespaces));
        return with(tripleTerms, declared);
    }

    private Descriptor with(@Nullable TripleTermTable table, @Nullable DeclaredPrefixes declared) {
        return new Descriptor(
                protocol,
                version,
                graphs,
                maxBindings,
                maxRequestBytes,
                checksum,
                capabilities,
                quads,
                table,
                declared);
    }

    /** The namespace of each of the {@link #prefixes}. */
    public Map<String, String> namespaces() {
        return prefixes == null ? Map.of() : prefixes.namespaces();
    }

    public static Descriptor read(String name, byte[] json) {
        // A later protocol's descriptor may not be valid as this one's.
        int needed = Json.read(name, json, Protocol.class).protocol;
        if (needed > BRIEF) {
            throw Failures.badInput(name + " needs protocol " + needed + "; upgrade Starlane to query it");
        }
        return Json.read(name, json, Descriptor.class);
    }
}
