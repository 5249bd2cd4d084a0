package dev.starlane.client.internal.star;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.family.internal.FileCache;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.store.internal.ContentName;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Says what the cached partitions that are named by their content stand for. There is one note for each label of each
 * dataset, kept beside its partition so that later processes need not ask the server.
 */
final class PartitionNotes {
    static final String FILE_NAME = "[0-9a-f]{16}\\.txt";

    private final @Nullable FileCache disk;

    /** By their names in the cache. */
    private final Map<String, Note> notes = new ConcurrentHashMap<>();

    /**
     * What a server last said of a label.
     *
     * @param current the partition with that label in that version
     * @param held the one that the cache has, which is an earlier one if the partition has changed
     */
    record Note(String version, int graph, PartitionKey key, ContentName current, ContentName held) {}

    PartitionNotes(@Nullable FileCache disk) {
        this.disk = disk;
    }

    /** The notes in a dataset's directory. A damaged one is dropped, and its partition fetched again when it is needed. */
    List<Note> in(String directory) {
        FileCache files = disk;
        if (files != null) {
            files.list(directory).stream()
                    .filter(Pattern.compile(FILE_NAME).asMatchPredicate())
                    .forEach(name -> load(files, directory + "/" + name));
        }
        return notes.entrySet().stream()
                .filter(note -> note.getKey().startsWith(directory + "/"))
                .map(Map.Entry::getValue)
                .toList();
    }

    private void load(FileCache files, String name) {
        Path file = files.find(name).orElse(null);
        if (file == null) return;
        try {
            String[] lines = new String(Files.readAllBytes(file), UTF_8).split("\n", -1);
            // A wrong digit would give a query another partition than it needs.
            if (lines.length != 3 || !lines[1].equals(checksum(lines[0]))) {
                throw Failures.damaged(file, "its checksum does not match");
            }
            String[] fields = lines[0].split(" ", -1);
            notes.put(
                    name,
                    new Note(
                            fields[0],
                            Integer.parseInt(fields[1]),
                            PartitionKey.parse(fields[2]),
                            ContentName.parse(fields[3]).orElseThrow(),
                            ContentName.parse(fields[4]).orElseThrow()));

        } catch (IOException | StarlaneException e) {
            files.remove(name);
        }
    }

    void put(String directory, Note note) {
        String name = nameOf(directory, note);
        notes.put(name, note);
        String line = String.join(
                " ",
                note.version,
                String.valueOf(note.graph),
                note.key.name(),
                note.current.toString(),
                note.held.toString());
        byte[] text = (line + "\n" + checksum(line) + "\n").getBytes(UTF_8);
        if (disk != null && text.length <= disk.budgetBytes()) disk.put(name, out -> out.write(text));
    }

    /** Counts a use of a note's partition, so that the note is not evicted before it. */
    void touch(String directory, Note note) {
        if (disk != null) disk.find(nameOf(directory, note));
    }

    void remove(String directory, Note note) {
        notes.remove(nameOf(directory, note));
        if (disk != null) disk.remove(nameOf(directory, note));
    }

    private static String checksum(String line) {
        return Digests.of(line).substring(0, 16);
    }

    private static String nameOf(String directory, Note note) {
        return directory + "/" + ContentName.digestOf(note.current.label()) + ".txt";
    }
}
