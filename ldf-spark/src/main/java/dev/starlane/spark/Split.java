package dev.starlane.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.Progress;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.LoggedWarnings;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.LineBlocks;
import dev.starlane.rdf.internal.RdfFiles;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.net.URI;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;

/**
 * The part of an input file that one task reads.
 *
 * @param file its number among the inputs, which is the scope of its blank node labels
 */
record Split(URI uri, int file, LineBlocks.Kind kind, long from, long to) implements Serializable {
    private static final Progress WARNINGS = new LoggedWarnings(Split.class);

    /** Splits files, and the RDF files in and under directories, in the order in which {@code ldf} would read them. */
    static List<Split> of(List<String> inputs, long splitBytes, Configuration hadoop) {
        List<FileStatus> files = new ArrayList<>();
        for (String input : inputs) {
            int before = files.size();
            try {
                var path = new Path(input);
                FileStatus[] matches = path.getFileSystem(hadoop).globStatus(path);
                if (matches == null || matches.length == 0) throw new NoSuchFileException(input);
                for (FileStatus match : matches) collect(match, hadoop, files);
            } catch (IOException e) {
                throw Failures.io("read " + input, e);
            } catch (IllegalArgumentException e) {
                throw Failures.badInput("'" + input + "' is not a path: " + Failures.reason(e));
            }
            if (files.size() == before) throw Failures.badInput(input + " holds no RDF files");
        }
        List<Split> splits = new ArrayList<>();
        for (int file = 0; file < files.size(); file++) {
            URI uri = files.get(file).getPath().toUri();
            long length = Math.max(1, files.get(file).getLen());
            LineBlocks.Kind kind = LineBlocks.Kind.of(input(uri, hadoop));
            long step = kind.splittable() ? splitBytes : length;
            for (long from = 0; from < length; from += step) {
                splits.add(new Split(uri, file, kind, from, Math.min(length, from + step)));
            }
        }
        return splits;
    }

    private static void collect(FileStatus found, Configuration hadoop, List<FileStatus> files) throws IOException {
        if (!found.isDirectory()) {
            files.add(found);
            return;
        }
        FileSystem system = found.getPath().getFileSystem(hadoop);
        if (system instanceof LocalFileSystem local) {
            // Hadoop would follow two links to one directory twice, and pass over a broken one.
            for (var file : RdfFiles.find(local.pathToFile(found.getPath()).toPath(), Store::isStore, WARNINGS)) {
                files.add(system.getFileStatus(new Path(file.toUri())));
            }
            return;
        }
        FileStatus[] entries = system.listStatus(found.getPath());
        Arrays.sort(
                entries,
                Comparator.comparing(entry -> entry.getPath().getName().getBytes(UTF_8), Arrays::compareUnsigned));
        for (FileStatus entry : entries) {
            if (RdfFiles.isPassedOver(entry.getPath().getName())) continue;
            if (entry.isDirectory() || RdfFiles.counts(input(entry.getPath().toUri(), hadoop), WARNINGS)) {
                collect(entry, hadoop, files);
            }
        }
    }

    private static Input input(URI uri, Configuration hadoop) {
        return new Input(new Path(uri).toString(), uri.toASCIIString(), 0, () -> open(uri, 0, hadoop));
    }

    private static InputStream open(URI uri, long offset, Configuration hadoop) throws IOException {
        var path = new Path(uri);
        FSDataInputStream in = path.getFileSystem(hadoop).open(path);
        in.seek(offset);
        return in;
    }

    /** Reads the split within a task, a block at a time. */
    Iterator<Statements> read(Configuration hadoop) throws IOException {
        Input input = input(uri, hadoop);

        LineBlocks blocks = kind.splittable()
                ? LineBlocks.range(input, kind.syntax(), offset -> open(uri, offset, hadoop), from, to, WARNINGS)
                : LineBlocks.whole(input, kind.syntax(), WARNINGS);
        TaskContext.get()
                .addTaskCompletionListener((TaskCompletionListener) task -> IOUtils.closeQuietly(blocks::close));
        return Stream.generate(() -> next(blocks, input))
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow)
                .iterator();
    }

    private static Optional<Statements> next(LineBlocks blocks, Input input) {
        try {
            var block = new Statements.Builder();
            return blocks.next(DatasetBuffer.forwarding(block)) ? Optional.of(block.build()) : Optional.empty();
        } catch (IOException e) {
            throw Failures.io("read " + input.name(), e);
        }
    }
}
