package dev.starlane.hdt.internal;

import dev.starlane.Progress;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.TupleSorter;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Derives the index that {@link IndexedGraph#open} maps, in bounded memory. */
public final class IndexWriter {
    static final String FORMAT = "starlane-index-1";

    private static final String PHASE = "Indexing";

    /** Each triple is counted as it enters the object order's sort, and as it leaves it. */
    private static final int STAGES = 2;

    private final HdtFile hdt;
    private final TermDictionary dictionary;
    private final Scratch scratch;
    private final Progress progress;
    private final int triples;
    private List<SequenceBuilder> bySubjectAndPredicate = List.of();
    private List<SequenceBuilder> byObject = List.of();

    private IndexWriter(HdtFile hdt, Scratch scratch, Progress progress) {
        this.hdt = hdt;
        this.dictionary = hdt.dictionary();
        this.scratch = scratch;
        this.progress = progress;
        this.triples = hdt.tripleCount();
    }

    /**
     * Writes a file's index. Does not close the stream.
     *
     * @param digest of the file's bytes, by which the index is known to be its own
     */
    public static void write(HdtFile hdt, String digest, Scratch scratch, Progress progress, OutputStream stream)
            throws IOException {
        var writer = new IndexWriter(hdt, scratch, progress);
        Parallel.forEach(2, task -> {
            if (task == 0) {
                writer.sortByObject();
            } else {
                writer.sortByPredicate();
            }
        });
        var out = new HdtOutput(stream);
        out.control(HdtFormat.INDEX, FORMAT, "hdt=" + digest + ";");
        for (SequenceBuilder part : writer.bySubjectAndPredicate) out.sequence(part);
        for (SequenceBuilder part : writer.byObject) out.sequence(part);
        GraphColumn column = hdt.graphColumn();
        if (column != null) QuadIndex.write(hdt, column, scratch, out);
    }

    private void sortByPredicate() {
        int pairs = hdt.pairCount();
        var subjectStarts = new SequenceBuilder(scratch, pairs);
        var runStarts = new SequenceBuilder(scratch, triples);
        var sorter = new TupleSorter(scratch, 4, 1);
        hdt.forEachPair((subject, predicate, from, to) -> {
            if (subjectStarts.size() < subject) subjectStarts.add(runStarts.size());
            runStarts.add(from);
            sorter.add(predicate, subject, from, to - from);
        });
        subjectStarts.add(pairs);
        runStarts.add(triples);

        var pairStarts = new SequenceBuilder(scratch, pairs);
        var subjects = new SequenceBuilder(scratch, dictionary.subjectCount());
        var tripleStarts = new SequenceBuilder(scratch, triples);
        var runs = new SequenceBuilder(scratch, triples);
        int position = 0;
        for (TupleSorter.Cursor pair = sorter.sorted(); pair.next(); position += pair.get(3)) {
            while (pairStarts.size() < pair.get(0)) pairStarts.add(subjects.size());
            subjects.add(pair.get(1));
            tripleStarts.add(position);
            runs.add(pair.get(2));
        }
        while (pairStarts.size() <= dictionary.predicateCount()) pairStarts.add(pairs);
        tripleStarts.add(triples);
        bySubjectAndPredicate = List.of(subjectStarts, runStarts, pairStarts, subjects, tripleStarts, runs);
    }

    private void sortByObject() {
        // The sort is stable, so each pair's subjects stay in order.
        var sorter = new TupleSorter(scratch, 3, 2);
        PackedInts objects = hdt.objects();
        hdt.forEachPair((subject, predicate, from, to) -> {
            for (int at = from; at < to; at++) {
                sorter.add(objects.get(at), predicate, subject);
                report(0, at);
            }
        });
        var pairStarts = new SequenceBuilder(scratch, triples);
        var predicates = new SequenceBuilder(scratch, dictionary.predicateCount());
        var tripleStarts = new SequenceBuilder(scratch, triples);
        var subjects = new SequenceBuilder(scratch, dictionary.subjectCount());
        int predicate = 0;
        for (TupleSorter.Cursor triple = sorter.sorted(); triple.next(); subjects.add(triple.get(2))) {
            if (pairStarts.size() < triple.get(0) || triple.get(1) != predicate) {
                while (pairStarts.size() < triple.get(0)) pairStarts.add(predicates.size());
                predicate = triple.get(1);
                predicates.add(predicate);
                tripleStarts.add(subjects.size());
            }
            report(1, subjects.size());
        }
        while (pairStarts.size() <= dictionary.objectCount()) pairStarts.add(predicates.size());
        tripleStarts.add(triples);
        byObject = List.of(pairStarts, predicates, tripleStarts, subjects);
    }

    private void report(int stage, int done) {
        Phases.step(progress, PHASE, (long) stage * triples + done, (long) STAGES * triples);
    }
}
