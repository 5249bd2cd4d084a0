package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.Progress;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.encode.internal.Encoded;
import dev.starlane.encode.internal.Table;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Subgraph;
import dev.starlane.sort.internal.Scratch;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.io.TempDir;

/** The base of tests that read files, and look at the result as N-Quads and at the warnings. */
abstract class Reading {
    static final String BASE = "http://example.org/base/";

    @TempDir
    Path directory;

    /** That of the last text that was read. */
    IndexedGraph defaultGraph;

    final List<String> warnings = new ArrayList<>();
    final Progress progress = new Progress() {
        @Override
        public void warn(String message) {
            warnings.add(message);
        }
    };

    String read(ReadOptions options, Input... inputs) throws IOException {
        Path copy = directory.resolve("copy.hdt");
        // With so little memory, nearly every statement ends a run, and the IDs that a parser has seen lose their
        // meaning.
        try (var scratch = new Scratch(directory, inputs[0].size() < 4096 ? 1 : 1 << 26)) {
            DatasetBuffer buffer = DatasetBuffer.relabelling(scratch);
            var out = new ByteArrayOutputStream();
            if (RdfReader.read(List.of(inputs), options, progress, buffer, copy).isCopy()) {
                new RdfWriter(out).writeLines(IndexedGraph.of(HdtFile.open(copy)), null);
                return out.toString(UTF_8);
            }
            Map<Table, byte[]> tables = Encoded.tables(buffer);
            defaultGraph = Encoded.open(tables.get(Table.DEFAULT));
            new RdfWriter(out).writeLines(defaultGraph, null);
            if (tables.containsKey(Table.QUADS)) {
                IndexedGraph quads = Encoded.open(tables.get(Table.QUADS));
                for (int graph = 1; graph <= quads.dictionary().graphCount(); graph++) {
                    new RdfWriter(out)
                            .writeLines(
                                    Encoded.open(Encoded.bytes(Subgraph.ofNamedGraph(quads, graph)::writeTo)),
                                    quads.dictionary()
                                            .reader()
                                            .node(quads.dictionary().graphTerm(graph)));
                }
            }
            return numbered(out.toString(UTF_8));
        }
    }

    /** Names blank nodes b1, b2... in an order that does not depend on the hashes in their labels. */
    private static String numbered(String quads) {
        Pattern label = Pattern.compile("_:b[0-9a-v]{8}(x[0-9]+)?");
        if (!label.matcher(quads).find()) return quads;
        Map<String, String> numbers = new HashMap<>();
        return quads.lines()
                .sorted(Comparator.comparing(line -> label.matcher(line).replaceAll("_:")))
                .map(line -> label.matcher(line)
                                .replaceAll(found ->
                                        numbers.computeIfAbsent(found.group(), key -> "_:b" + (numbers.size() + 1)))
                        + "\n")
                .collect(Collectors.joining());
    }

    String read(String name, byte[] content) throws IOException {
        return read(ReadOptions.DEFAULTS, input(name, content));
    }

    String read(String name, String content) throws IOException {
        return read(name, content.getBytes(UTF_8));
    }

    static Input input(String name, byte[] content) {
        return new Input(name, BASE, content.length, () -> new ByteArrayInputStream(content));
    }
}
