package dev.starlane.engine.internal.source;

import static java.util.Objects.requireNonNull;

import dev.starlane.store.internal.Store;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** The names of a store's named graphs, which are read as they are asked for. */
public final class StoredNames extends AbstractSet<Node> {
    private final Store store;

    public StoredNames(Store store) {
        this.store = store;
    }

    @Override
    public boolean contains(@Nullable Object name) {
        return name instanceof Node node && store.indexOf(node) > 0;
    }

    @Override
    public Iterator<Node> iterator() {
        return IntStream.range(1, store.graphCount())
                .mapToObj(number -> requireNonNull(store.graphName(number)))
                .iterator();
    }

    @Override
    public int size() {
        return store.graphCount() - 1;
    }
}
