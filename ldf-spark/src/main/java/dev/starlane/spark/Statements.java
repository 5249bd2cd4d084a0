package dev.starlane.spark;

import dev.starlane.encode.internal.BlankLabels;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.TermTable;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.shard.internal.Rule;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.Serializable;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Some statements, as they pass between tasks.
 *
 * @param terms in order of appearance
 * @param quads for each statement, the indexes of its graph, subject, predicate and object; -1 is the default graph
 */
record Statements(TermList terms, int[] quads) implements Serializable {
    static final int WIDTH = 4;
    static final int GRAPH = 0;
    static final int SUBJECT = 1;
    static final int PREDICATE = 2;
    static final int OBJECT = 3;

    /** Collects the statements of a block. */
    static final class Builder implements DatasetBuffer.StatementReceiver {
        private final TermTable terms = new TermTable();
        private final IntArrayList quads = new IntArrayList();

        @Override
        public void accept(byte @Nullable [] graph, byte[] subject, byte[] predicate, byte[] object) {
            quads.add(graph == null ? -1 : indexOf(graph));
            quads.add(indexOf(subject));
            quads.add(indexOf(predicate));
            quads.add(indexOf(object));
        }

        private int indexOf(byte[] term) {
            return terms.intern(term, 0, term.length) - 1;
        }

        Statements build() {
            return new Statements(TermList.of(terms.size(), index -> terms.term(index + 1)), quads.toIntArray());
        }
    }

    void addTo(DatasetBuffer buffer) {
        for (int at = 0; at < quads.length; at += WIDTH) {
            buffer.add(
                    quads[at + GRAPH] < 0 ? DatasetBuffer.DEFAULT_GRAPH : terms.idIn(buffer, quads[at + GRAPH]),
                    terms.idIn(buffer, quads[at + SUBJECT]),
                    terms.idIn(buffer, quads[at + PREDICATE]),
                    terms.idIn(buffer, quads[at + OBJECT]));
        }
    }

    /**
     * For each blank node, the sum that {@link BlankLabels} takes over its statements. They are in order of appearance,
     * where those inside a statement's triple terms come after its own.
     */
    Map<String, Long> blankSums() {
        Map<String, Long> sums = new LinkedHashMap<>();
        for (int at = 0; at < quads.length; at += WIDTH) {
            int[] statement = {quads[at + SUBJECT], quads[at + PREDICATE], quads[at + OBJECT], quads[at + GRAPH]};
            if (!hasBlankNode(statement)) continue;
            long hash = 0;
            for (int term : statement) {
                hash = BlankLabels.extend(hash, term < 0 || terms.hasBlankNode(term) ? 0 : terms.hash(term));
            }
            for (int place = 0; place < WIDTH; place++) {
                if (statement[place] >= 0 && terms.kind(statement[place]) == Terms.Kind.BLANK_NODE) {
                    sums.merge(terms.string(statement[place]), BlankLabels.share(hash, place), Long::sum);
                }
            }
            for (int term : statement) {
                if (term >= 0) addNested(terms.get(term), sums);
            }
        }
        return sums;
    }

    private boolean hasBlankNode(int[] statement) {
        for (int term : statement) {
            if (term >= 0 && terms.hasBlankNode(term)) return true;
        }
        return false;
    }

    private static void addNested(byte[] term, Map<String, Long> sums) {
        if (Terms.kind(term) != Terms.Kind.TRIPLE_TERM) return;
        byte[][] parts = TripleTerms.parts(term);
        for (byte[] part : parts) {
            if (Terms.kind(part) == Terms.Kind.BLANK_NODE) sums.putIfAbsent(Terms.string(part, 0, part.length), 0L);
        }
        for (byte[] part : parts) addNested(part, sums);
    }

    /** The statements that link two resources, each also turned around. */
    Statements linksBothWays() {
        var links = new IntArrayList();
        for (int at = 0; at < quads.length; at += WIDTH) {
            int subject = quads[at + SUBJECT];
            int object = quads[at + OBJECT];
            if (subject == object || !terms.isResource(subject) || !terms.isResource(object)) continue;
            links.addAll(
                    IntList.of(-1, subject, quads[at + PREDICATE], object, -1, object, quads[at + PREDICATE], subject));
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
