package dev.starlane.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdInputStream;
import dev.starlane.Progress;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.rdf.internal.RdfWriter;
import dev.starlane.store.StoreBuilder;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Builds small stores and reads them back. */
final class TestStores {
    private TestStores() {}

    static StoreBuilder builder(String trig) {
        return StoreBuilder.create()
                .input("data.trig", new ByteArrayInputStream(("PREFIX : <x:>\n" + trig).getBytes(UTF_8)));
    }

    static Store build(String trig, Path out) {
        builder(trig).build(out);
        return Store.open(out);
    }

    static List<String> lines(IndexedGraph graph) {
        var out = new ByteArrayOutputStream();
        try {
            new RdfWriter(out).writeLines(graph, null);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toString(UTF_8).lines().toList();
    }

    static List<String> lines(Store store) {
        return lines(store.graphs().get(0).triples());
    }

    static byte[] fetch(PartitionFiles files, StoredGraph graph, PartitionKey key) throws IOException {
        try (InputStream in = new ZstdInputStream(Channels.newInputStream(files.openCompressed(graph, key)))) {
            return in.readAllBytes();
        }
    }

    static List<Path> filesUnder(Path directory) throws IOException {
        try (Stream<Path> all = Files.walk(directory)) {
            return all.filter(Files::isRegularFile).sorted().toList();
        }
    }

    static Progress warningsTo(List<String> warnings) {
        return new Progress() {
            @Override
            public void warn(String message) {
                warnings.add(message);
            }
        };
    }
}
