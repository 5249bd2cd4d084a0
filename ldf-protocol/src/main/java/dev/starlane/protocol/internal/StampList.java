package dev.starlane.protocol.internal;

import dev.starlane.family.internal.PartitionKey;
import dev.starlane.store.internal.ContentName;
import java.util.List;

/** The answer of the route {@link Routes#STAMPS}. It leaves out the labels that the version has no partition for. */
public record StampList(List<Entry> partitions) {
    /**
     * One partition.
     *
     * @param content its {@link ContentName}
     * @param key the name of its {@link PartitionKey} in this version of that graph
     */
    public record Entry(String content, int graph, String key) {
        public Entry {
            if (key == null || ContentName.parse(content).isEmpty()) {
                throw new IllegalArgumentException("a partition has no name");
            }
        }

        public ContentName name() {
            return ContentName.parse(content).orElseThrow();
        }
    }

    public StampList {
        partitions = List.copyOf(partitions);
    }
}
