package dev.starlane.spark;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.shard.internal.Rule;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.Serializable;
import java.util.Iterator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import scala.Tuple2;

/**
 * Some statements, as they pass between tasks.
 *
 * @param terms in order of appearance
 * @param quads for each statement, the indexes of its graph, subject, predicate and object; -1 is the default graph
 */
record Statements(TermList terms, int[] quads) implements Serializable {
    static final int WIDTH = 4;
    static final int SUBJECT = 1;
    static final int OBJECT = 3;

    static Statements of(DatasetBuffer buffer) {
        var quads = new IntArrayList();
        buffer.forEach((graph, subject, predicate, object) -> {
            quads.add(graph - 1);
            quads.add(subject - 1);
            quads.add(predicate - 1);
            quads.add(object - 1);
        });
        return new Statements(TermList.of(buffer.termCount(), index -> buffer.bytesOf(index + 1)), quads.toIntArray());
    }

    void addTo(DatasetBuffer buffer) {
        int[] ids = IntStream.range(0, terms.size())
                .map(index -> buffer.term(terms.get(index)))
                .toArray();
        for (int at = 0; at < quads.length; at += WIDTH) {
            buffer.add(
                    quads[at] < 0 ? DatasetBuffer.DEFAULT_GRAPH : ids[quads[at]],
                    ids[quads[at + SUBJECT]],
                    ids[quads[at + 2]],
                    ids[quads[at + OBJECT]]);
        }
    }

    /** The statements that link two resources, each also turned around. */
    Statements linksBothWays() {
        var links = new IntArrayList();
        for (int at = 0; at < quads.length; at += WIDTH) {
            int subject = quads[at + SUBJECT];
            int object = quads[at + OBJECT];
            if (subject == object || terms.isLiteral(object)) continue;
            links.addAll(IntList.of(-1, subject, quads[at + 2], object, -1, object, quads[at + 2], subject));
        }
        return new Statements(terms, links.toIntArray());
    }

    /** Splits by the hash of the subject, as {@code ldf shard} does. Each piece has only the terms that it uses. */
    Iterator<Tuple2<Integer, Statements>> bySubject(int parts) {
        ToIntFunction<byte[]> hash = Rule.hash(parts).router().orElseThrow();
        var homes = new Int2IntOpenHashMap();
        Map<Integer, IntArrayList> pieces = new TreeMap<>();
        for (int at = 0; at < quads.length; at += WIDTH) {
            int home = homes.computeIfAbsent(quads[at + SUBJECT], (int subject) -> hash.applyAsInt(terms.get(subject)));
            IntArrayList piece = pieces.computeIfAbsent(home, key -> new IntArrayList());
            piece.addElements(piece.size(), quads, at, WIDTH);
        }
        return pieces.entrySet().stream()
                .map(piece ->
                        new Tuple2<>(piece.getKey(), trimmed(piece.getValue().toIntArray())))
                .iterator();
    }

    private Statements trimmed(int[] some) {
        var used = new IntArrayList();
        var numbers = new Int2IntOpenHashMap();
        for (int at = 0; at < some.length; at++) {
            if (some[at] < 0) continue;
            some[at] = numbers.computeIfAbsent(some[at], (int term) -> {
                used.add(term);
                return used.size() - 1;
            });
        }
        return new Statements(TermList.of(used.size(), index -> terms.get(used.getInt(index))), some);
    }
}
