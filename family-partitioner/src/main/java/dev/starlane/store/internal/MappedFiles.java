package dev.starlane.store.internal;

import dev.starlane.files.internal.Mappings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Notices what happens to the files that an open store has mapped. They were verified on opening, but a mapping shows
 * whatever is written into its file later. Safe to share between threads.
 */
public final class MappedFiles {
    /** A store of many graphs is looked at less often, so that looking takes at most one part in this many of the time. */
    private static final int PAUSE_FACTOR = 50;
    /** A store of no more files than this is looked at every time. */
    private static final int FEW_FILES = 12;

    public enum State {
        INTACT,
        /** A file has lost its name, by deletion or to another file. What is mapped is still sound. */
        UNLINKED,
        /** A file was written to in place, so nothing read from the store can be trusted any more. */
        OVERWRITTEN
    }

    /**
     * The worst that has happened.
     *
     * @param file one that it happened to, unless all are intact
     */
    public record Finding(State state, @Nullable Path file) {
        private static final Finding INTACT = new Finding(State.INTACT, null);
    }

    private record Stamp(@Nullable Object key, long size, FileTime modified) {}

    private final Map<Path, @Nullable Stamp> opened = new HashMap<>();
    private volatile Finding last = Finding.INTACT;
    private volatile long nextLookNanos = System.nanoTime();

    /** To be made as soon as the store is open. */
    public MappedFiles(Store store) {
        for (StoredGraph graph : store.tables()) {
            for (Path file : List.of(
                    graph.files().hdt(),
                    graph.files().graphColumn(),
                    graph.files().index())) {
                Stamp stamp = stamp(file);
                // An index that could not be written is on the heap.
                if (stamp != null || file.equals(graph.hdtFile())) opened.put(file, stamp);
            }
        }
    }

    /** Looks now. Once a file was overwritten, that stays the answer. */
    public Finding look() {
        long started = System.nanoTime();
        Finding found = Finding.INTACT;
        for (Map.Entry<Path, @Nullable Stamp> file : opened.entrySet()) {
            Stamp before = file.getValue();
            Stamp now = stamp(file.getKey());
            if (before == null || now == null || !Objects.equals(before.key, now.key)) {
                found = new Finding(State.UNLINKED, file.getKey());
            } else if (before.key == null && before.size < Mappings.SMALLEST_BYTES) {
                // Windows has no keys to tell a new file by, but it lets only one that is not mapped be replaced.
                if (!now.equals(before)) found = new Finding(State.UNLINKED, file.getKey());
            } else if (!now.equals(before)) {
                found = new Finding(State.OVERWRITTEN, file.getKey());
                break;
            }
        }
        long ended = System.nanoTime();
        nextLookNanos = ended + (opened.size() <= FEW_FILES ? 0 : PAUSE_FACTOR * (ended - started));
        return found.equals(last) ? found : remember(found);
    }

    private synchronized Finding remember(Finding found) {
        if (last.state != State.OVERWRITTEN) last = found;
        return last;
    }

    /** As {@link #look}, but cheap enough to ask for each request. */
    public Finding recent() {
        return System.nanoTime() - nextLookNanos >= 0 ? look() : last;
    }

    private static @Nullable Stamp stamp(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return new Stamp(attributes.fileKey(), attributes.size(), attributes.lastModifiedTime());
        } catch (IOException gone) {
            return null;
        }
    }
}
