package dev.starlane.client.internal.star;

import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.family.internal.Json;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.StampList;
import dev.starlane.store.internal.ContentName;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The partitions of one version on a server that names them by their content. Those that other versions left in the
 * cache are used only once the server has said what they are in this one.
 */
final class HeldPartitions {
    /** With the longest label after it, a request line stays within the 8 KB that proxies commonly allow. */
    private static final int LABEL_BYTES_IN_A_REQUEST = 5000;

    private final StarDataset dataset;
    private final PartitionCache cache;
    private final String directory;
    private final Map<Place, Known> known = new ConcurrentHashMap<>();
    private volatile boolean learnt;

    private record Place(int graph, PartitionKey key) {}

    /** A note, with the names in the cache of its two partitions. */
    private record Known(PartitionNotes.Note note, String currentFile, String heldFile) {}

    HeldPartitions(StarDataset dataset) {
        this.dataset = dataset;
        this.cache = dataset.session().partitions();
        this.directory = dataset.sharedCacheDirectory();
    }

    /** Finds out what the cache has of this version. That takes a request only if it was last used for another. */
    void learn(Requests requests) {
        if (learnt) return;
        Map<String, PartitionNotes.Note> unsure = new TreeMap<>();
        for (PartitionNotes.Note note : cache.notes().in(directory)) {
            if (!cache.contains(fileOf(note.held()))) {
                cache.notes().remove(directory, note);
            } else if (note.version().equals(dataset.descriptor().version())) {
                remember(note);
            } else {
                unsure.put(note.held().label(), note);
            }
        }
        List<PartitionNotes.Note> batch = new ArrayList<>();
        int length = 0;
        for (PartitionNotes.Note note : unsure.values()) {
            batch.add(note);
            length += note.held().label().length() + 1;
            if (length > LABEL_BYTES_IN_A_REQUEST) {
                ask(batch, requests);
                batch.clear();
                length = 0;
            }
        }
        if (!batch.isEmpty()) ask(batch, requests);
        learnt = true;
    }

    private void ask(List<PartitionNotes.Note> notes, Requests requests) {
        String version = dataset.descriptor().version();
        URI uri = dataset.resolve(Routes.stamps(
                version, notes.stream().map(note -> note.held().label()).toList()));
        Map<String, StampList.Entry> answers = new HashMap<>();
        dataset.send(
                        requests,
                        Call.get(uri, "application/json"),
                        reply -> Json.read(
                                "The answer from " + Transport.withoutQuery(uri), reply.body(), StampList.class))
                .partitions()
                .forEach(entry -> answers.put(entry.name().label(), entry));
        for (PartitionNotes.Note note : notes) {
            StampList.Entry entry = answers.get(note.held().label());
            if (entry == null) {
                cache.notes().remove(directory, note);
            } else {
                note(new PartitionNotes.Note(
                        version, entry.graph(), PartitionKey.parse(entry.key()), entry.name(), note.held()));
            }
        }
    }

    private void note(PartitionNotes.Note note) {
        remember(note);
        cache.notes().put(directory, note);
    }

    private void remember(PartitionNotes.Note note) {
        known.put(new Place(note.graph(), note.key()), new Known(note, fileOf(note.current()), fileOf(note.held())));
    }

    private String fileOf(ContentName name) {
        return directory + "/" + name.fileName() + ".hdt";
    }

    /** The partitions of a graph that the cache may have, now or as they were. */
    List<PartitionKey> keysOf(int graph) {
        return known.keySet().stream()
                .filter(place -> place.graph == graph)
                .map(Place::key)
                .toList();
    }

    /** Whether the cache has a partition as it was in another version, so that a patch may do. */
    boolean hasEarlier(int graph, PartitionKey key) {
        Known one = known.get(new Place(graph, key));
        return one != null && cache.contains(one.heldFile);
    }

    /** A partition. It goes by {@code versionedName} until the server has named it. */
    RemoteFile file(int graph, PartitionKey key, String versionedName) {
        var place = new Place(graph, key);
        return new RemoteFile() {
            @Override
            public String name() {
                Known one = known.get(place);
                return one == null ? versionedName : one.currentFile;
            }

            @Override
            public String id() {
                return versionedName;
            }

            @Override
            public String url() {
                return dataset.resolve(Routes.partition(dataset.descriptor().version(), graph, key))
                        .toString();
            }

            @Override
            public boolean isPartition() {
                return true;
            }

            @Override
            public void used() {
                Known one = known.get(place);
                if (one != null) cache.notes().touch(directory, one.note);
            }

            @Override
            public byte[] fetch(Requests requests) {
                Known one = known.get(place);
                return one == null ? fetchUnnamed(place, requests) : fetchNamed(one, requests);
            }
        };
    }

    private byte[] fetchUnnamed(Place place, Requests requests) {
        String version = dataset.descriptor().version();
        Call call = Call.get(dataset.resolve(Routes.partition(version, place.graph, place.key)), Routes.HDT_TYPE);
        Map.Entry<byte[], String> answer = dataset.send(
                requests, call, reply -> Map.entry(StarDataset.frameOf(reply), reply.header(Routes.PARTITION_HEADER)));
        ContentName.parse(answer.getValue())
                .ifPresent(name -> note(new PartitionNotes.Note(version, place.graph, place.key, name, name)));
        return answer.getKey();
    }

    private byte[] fetchNamed(Known one, Requests requests) {
        PartitionNotes.Note note = one.note;
        boolean hasChanged = !note.held().equals(note.current());
        byte[] frame = (hasChanged ? cache.openIfSound(one.heldFile) : Optional.<IndexedGraph>empty())
                .flatMap(old -> new Patching(dataset, requests).update(old, note.current()))
                .orElseGet(() -> dataset.download(requests, Routes.partition(note.current()), Routes.HDT_TYPE));
        if (hasChanged) {
            note(new PartitionNotes.Note(note.version(), note.graph(), note.key(), note.current(), note.current()));
            cache.remove(one.heldFile);
        }
        return frame;
    }
}
