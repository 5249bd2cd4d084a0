package dev.starlane.protocol.internal;

import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.store.internal.Store;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a client first learns of a dataset.
 *
 * @param protocol the oldest version of the protocol that the server speaks
 * @param graphs the default graph, then the named ones; requests refer to a graph by its index here
 * @param maxBindings the most that one request may carry
 * @param maxRequestBytes the largest request, before compression
 */
public record Descriptor(int protocol, String version, List<GraphEntry> graphs, int maxBindings, int maxRequestBytes) {
    public static final int PROTOCOL = 1;

    private static final Pattern VERSION = Pattern.compile("[0-9a-f]{16,64}");

    /**
     * One graph.
     *
     * @param name in the form of {@link Terms}; null for the default graph
     */
    public record GraphEntry(@Nullable String name, long triples) {}

    public Descriptor {
        // The version becomes a directory name in the client's cache.
        if (!VERSION.matcher(version).matches()) throw new IllegalArgumentException("the version is not a hex digest");
        if (graphs.isEmpty() || maxBindings < 1 || maxRequestBytes < 1) {
            throw new IllegalArgumentException("a graph or limit is missing");
        }
        graphs = List.copyOf(graphs);
    }

    public static Descriptor of(Store store, int maxBindings, int maxRequestBytes) {
        List<GraphEntry> graphs = store.graphs().stream()
                .map(graph -> new GraphEntry(
                        Optional.ofNullable(graph.name()).map(Terms::text).orElse(null),
                        graph.triples().tripleCount()))
                .toList();
        return new Descriptor(PROTOCOL, store.version(), graphs, maxBindings, maxRequestBytes);
    }

    public static Descriptor read(String name, byte[] json) {
        Descriptor descriptor = Json.read(name, json, Descriptor.class);
        if (descriptor.protocol > PROTOCOL) {
            throw Failures.badInput(name + " needs protocol " + descriptor.protocol + "; upgrade Starlane to query it");
        }
        return descriptor;
    }
}
