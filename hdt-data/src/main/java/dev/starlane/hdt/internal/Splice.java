package dev.starlane.hdt.internal;

import dev.starlane.sort.internal.Scratch;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes some subjects of one partition and all of another as one file, by merging their dictionaries. The bytes are
 * those that {@link Subgraph} gives for the same triples.
 */
public final class Splice {
    private final List<Source> sources;

    /** One of the two graphs, with the terms that its kept triples use, and their places in the new sections. */
    private static final class Source {
        final IndexedGraph graph;
        final TermDictionary dictionary;
        final BitSet subjects = new BitSet();
        final BitSet objects = new BitSet();
        final BitSet predicates = new BitSet();
        final BitSet graphs = new BitSet();

        /** By term ID; negated outside the shared section. */
        final int[] nodePlaces;

        final int[] predicatePlaces;
        final int[] graphPlaces;

        Source(IndexedGraph graph, IntPredicate keepsSubject) {
            this.graph = graph;
            this.dictionary = graph.dictionary();
            this.nodePlaces = new int[dictionary.nodeCount() + 1];
            this.predicatePlaces = new int[dictionary.predicateCount() + 1];
            this.graphPlaces = new int[dictionary.graphCount() + 1];
            IntStream.rangeClosed(1, dictionary.subjectCount())
                    .filter(keepsSubject)
                    .forEach(this::keep);
        }

        private void keep(int subject) {
            Permutation order = graph.bySubject();
            int first = order.pairStarts().get(subject - 1);
            int end = order.pairStarts().get(subject);
            subjects.set(subject);
            for (int pair = first; pair < end; pair++) {
                predicates.set(order.seconds().get(pair));
            }
            for (int at = order.tripleStarts().get(first),
                            last = order.tripleStarts().get(end);
                    at < last;
                    at++) {
                objects.set(dictionary.objectTerm(order.thirds().get(at)));
                graph.forEachGraph(at, graphs::set);
            }
        }

        Stream<Run> nodeRuns() {
            var nodes = (BitSet) subjects.clone();
            nodes.or(objects);
            int[] ends = {0, dictionary.sharedCount(), dictionary.subjectCount(), dictionary.nodeCount()};
            return IntStream.range(0, 3).mapToObj(i -> new Run(this, nodes, ends[i], ends[i + 1], id -> id));
        }
    }

    /** Some numbers of one source whose terms ascend, at the next of them. */
    private static final class Run {
        final Source source;
        final TermSource reader;
        private final BitSet members;
        private final int last;
        private final IntUnaryOperator termOf;
        int number;
        int length;

        Run(Source source, BitSet members, int before, int last, IntUnaryOperator termOf) {
            this.source = source;
            this.reader = source.dictionary.reader();
            this.members = members;
            this.number = before;
            this.last = last;
            this.termOf = termOf;
        }

        boolean advance() {
            number = members.nextSetBit(number + 1);
            if (number < 0 || number > last) return false;
            length = reader.read(termOf.applyAsInt(number));
            return true;
        }

        int compareTo(Run other) {
            return Arrays.compareUnsigned(reader.bytes(), 0, length, other.reader.bytes(), 0, other.length);
        }

        int addTo(SectionBuilder section) {
            return section.add(reader.bytes(), 0, length);
        }
    }

    /** No subject of {@code added} may be among those that are kept. Both graphs have a graph column, or neither. */
    public Splice(IndexedGraph old, IntPredicate keepsSubject, IndexedGraph added) {
        this.sources = List.of(new Source(old, keepsSubject), new Source(added, subject -> true));
    }

    /** Writes the file, once. Does not close the stream. */
    public void writeTo(OutputStream out) throws IOException {
        Scratch scratch = Scratch.onHeap();
        var shared = new SectionBuilder(scratch);
        var subjects = new SectionBuilder(scratch);
        var objects = new SectionBuilder(scratch);
        // For each subject of the two sections, its ID in the first source, or its negated ID in the second.
        var sharedOrigins = new IntArrayList();
        var otherOrigins = new IntArrayList();
        merge(sources.stream().flatMap(Source::nodeRuns), equal -> {
            int origin = 0;
            boolean isObject = false;
            for (Run run : equal) {
                if (run.source.subjects.get(run.number)) {
                    origin = run.source == sources.get(0) ? run.number : -run.number;
                }
                isObject |= run.source.objects.get(run.number);
            }
            int place = origin != 0 && isObject
                    ? equal.get(0).addTo(shared)
                    : -equal.get(0).addTo(isObject ? objects : subjects);
            if (origin != 0) (isObject ? sharedOrigins : otherOrigins).add(origin);
            for (Run run : equal) run.source.nodePlaces[run.number] = place;
        });
        SectionBuilder predicates = section(
                scratch,
                source -> new Run(source, source.predicates, 0, Integer.MAX_VALUE, source.dictionary::predicateTerm),
                source -> source.predicatePlaces);
        SectionBuilder graphs = section(
                scratch,
                source -> new Run(source, source.graphs, 0, Integer.MAX_VALUE, source.dictionary::graphTerm),
                source -> source.graphPlaces);
        var writer = new HdtWriter(shared, subjects, predicates, objects, scratch);
        var column = new GraphColumnWriter(graphs, scratch);
        sharedOrigins.addAll(otherOrigins);
        for (int i = 0; i < sharedOrigins.size(); i++) {
            int origin = sharedOrigins.getInt(i);
            copy(sources.get(origin > 0 ? 0 : 1), Math.abs(origin), i + 1, shared.size(), writer, column);
        }
        writer.writeTo(out);
        if (sources.get(0).graph.hasGraphColumn()) column.writeTo(out);
    }

    private static void copy(
            Source source, int subject, int newSubject, int sharedCount, HdtWriter writer, GraphColumnWriter column) {
        Permutation order = source.graph.bySubject();
        for (int pair = order.pairStarts().get(subject - 1),
                        end = order.pairStarts().get(subject);
                pair < end;
                pair++) {
            int first = order.tripleStarts().get(pair);
            // Each triple's new object, above its old position.
            long[] triples = new long[order.tripleStarts().get(pair + 1) - first];
            for (int i = 0; i < triples.length; i++) {
                int place = source.nodePlaces[
                        source.dictionary.objectTerm(order.thirds().get(first + i))];
                triples[i] = (long) (place > 0 ? place : sharedCount - place) << Integer.SIZE | (first + i);
            }
            Arrays.sort(triples);
            for (long triple : triples) {
                writer.add(
                        newSubject, source.predicatePlaces[order.seconds().get(pair)], (int) (triple >>> Integer.SIZE));
                if (!source.graph.hasGraphColumn()) continue;
                boolean[] isFirst = {true};
                source.graph.forEachGraph((int) triple, number -> {
                    column.add(isFirst[0], source.graphPlaces[number]);
                    isFirst[0] = false;
                });
            }
        }
    }

    private SectionBuilder section(Scratch scratch, Function<Source, Run> runs, Function<Source, int[]> places) {
        var section = new SectionBuilder(scratch);
        merge(sources.stream().map(runs), equal -> {
            int place = equal.get(0).addTo(section);
            for (Run run : equal) places.apply(run.source)[run.number] = place;
        });
        return section;
    }

    /** Visits each distinct term in order, with the runs that are at it. */
    private static void merge(Stream<Run> all, Consumer<List<Run>> visitor) {
        List<Run> runs = new ArrayList<>(all.filter(Run::advance).toList());
        List<Run> least = new ArrayList<>();
        while (!runs.isEmpty()) {
            least.clear();
            for (Run run : runs) {
                int order = least.isEmpty() ? 0 : run.compareTo(least.get(0));
                if (order < 0) least.clear();
                if (order <= 0) least.add(run);
            }
            visitor.accept(least);
            for (Run run : least) {
                if (!run.advance()) runs.remove(run);
            }
        }
    }
}
