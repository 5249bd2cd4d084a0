package dev.starlane.store.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.ReadOptions;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The cached store of a file on the Web. The file itself is not kept: a note beside the store has the conditions under
 * which its server need not send it again.
 */
public final class DownloadedStore {
    private static final String NOTE = "download.json";

    private final String origin;
    private final ReadOptions options;
    private final Progress progress;

    /**
     * What is known of the last download.
     *
     * @param recipe how it was built
     * @param key the name of its store
     * @param place the digest of where it came from, after redirects
     * @param conditions the headers of a conditional request
     */
    record Note(String recipe, String key, String place, Map<String, String> conditions) {}

    public DownloadedStore(URI url, ReadOptions options, Progress progress) {
        // A URL may hold a secret.
        this.origin = "download:" + Digests.of(url.toString());
        this.options = options;
        this.progress = progress;
    }

    /** The headers with which to ask whether the cached store is still right; none if there is no such store. */
    public Map<String, String> conditions() {
        return note().map(Note::conditions).orElse(Map.of());
    }

    /** The store that some {@link #conditions()} were for, unless it is gone, damaged or from another place. */
    public Optional<Store> reopen(String place, Map<String, String> conditions) {
        return note().filter(note -> note.conditions.equals(conditions) && note.place.equals(Digests.of(place)))
                .flatMap(note -> Sources.reopen(Sources.buildsOf(origin).resolve(note.key), progress));
    }

    /** Builds a download, unless it has the content of the last. */
    public Store build(Input file) {
        return Sources.cached(origin, List.of(file), options, progress);
    }

    /** Notes that a store from {@link #build} stays right under some conditions. */
    public void keep(Store store, String place, Map<String, String> conditions) {
        var note = new Note(
                Sources.recipe(options),
                String.valueOf(store.directory().getFileName()),
                Digests.of(place),
                conditions);
        AtomicFiles.write(Sources.buildsOf(origin).resolve(NOTE), out -> Json.write(note, out));
    }

    private Optional<Note> note() {
        Path file = Sources.buildsOf(origin).resolve(NOTE);
        // A context that is fetched may have changed without the file changing.
        if (options.remoteContexts() || !Files.isRegularFile(file)) return Optional.empty();
        try {
            return Optional.of(Json.read(NOTE, Files.readAllBytes(file), Note.class))
                    .filter(note -> note.recipe.equals(Sources.recipe(options))
                            && Store.isStore(file.resolveSibling(note.key)));
        } catch (IOException | StarlaneException unreadable) {
            // The file is downloaded again, and the note replaced.
            return Optional.empty();
        }
    }
}
