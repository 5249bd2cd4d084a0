package dev.starlane.encode.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.starlane.Progress;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Phases;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.TermTable;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.sort.internal.Background;
import dev.starlane.sort.internal.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * Collects the statements of several files, and then encodes them as {@link Table}s. It keeps within the memory of its
 * {@link Scratch}: when its terms fill their share, it sorts them into a run and starts afresh. The result does not depend
 * on where runs end. For one thread.
 */
public final class DatasetBuffer {
    /** Stands for the default graph where a graph name's ID is expected. */
    public static final int DEFAULT_GRAPH = 0;

    /** A larger table of terms misses the processor's cache more often than merging its parts would. */
    private static final long LARGEST_RUN_BYTES = 192 << 20;

    /** A buffer that forwards keeps terms only so that a reader need not check them again. */
    private static final long FORWARDING_RUN_BYTES = 2 << 20;

    /** A dump that is many files joined together may declare a prefix in each. */
    private static final int MOST_PREFIXES = 1000;

    /** Receives a table, whose contents can be written once. Only the quads have a graph column. */
    public interface TableVisitor {
        void visit(Table table, AtomicFiles.Content hdt, AtomicFiles.@Nullable Content graphColumn);
    }

    /** Receives a statement in the form of {@link Terms}. The graph is null for the default graph. */
    public interface StatementReceiver {
        void accept(byte @Nullable [] graph, byte[] subject, byte[] predicate, byte[] object);
    }

    private final Scratch scratch;
    private final boolean keepsLabels;
    private final long runBytes;
    private final @Nullable StatementReceiver receiver;
    private final List<Run> runs = new ArrayList<>();
    private final List<EndedRun> storedRuns = new ArrayList<>();
    private final Background background = new Background();
    private final Map<String, String> prefixes = new TreeMap<>();
    private Run run;
    private byte[] scope = new byte[0];
    private int files;
    private int runNumber;
    private long statements;

    private DatasetBuffer(Scratch scratch, boolean keepsLabels, long runBytes, @Nullable StatementReceiver receiver) {
        this.receiver = receiver;
        this.scratch = scratch;
        this.keepsLabels = keepsLabels;
        this.runBytes = runBytes;
        this.run = new Run(scratch, keepsLabels);
    }

    /** A buffer that gives blank nodes {@linkplain BlankLabels labels of its own}. */
    public static DatasetBuffer relabelling(Scratch scratch) {
        return new DatasetBuffer(scratch, false, Math.min(LARGEST_RUN_BYTES, scratch.shareBytes()), null);
    }

    /** A buffer for part of a dataset, whose blank nodes must keep their labels to meet those of the other parts. */
    public static DatasetBuffer keepingLabels(Scratch scratch) {
        return new DatasetBuffer(scratch, true, Math.min(LARGEST_RUN_BYTES, scratch.shareBytes()), null);
    }

    /**
     * A buffer that keeps no statement, but hands each on at once. A blank node has the label that its file gives it, with
     * the {@linkplain #startFile file's scope} added.
     */
    public static DatasetBuffer forwarding(StatementReceiver receiver) {
        return new DatasetBuffer(Scratch.onHeap(), false, FORWARDING_RUN_BYTES, receiver);
    }

    public boolean isForwarding() {
        return receiver != null;
    }

    public Scratch scratch() {
        return scratch;
    }

    /** Starts a new scope for blank node labels. */
    public void startFile() {
        scope = ("/" + ++files).getBytes(US_ASCII);
    }

    /** The label that a file gave a blank node that was {@linkplain #forwarding forwarded}. */
    public static byte[] withoutScope(byte[] blankNode) {
        return Arrays.copyOf(blankNode, ArrayUtils.lastIndexOf(blankNode, (byte) '/'));
    }

    /** The ID of a term in the form of {@link Terms}. It is valid until the next {@link #add}. */
    public int term(byte[] bytes, int offset, int length) {
        if (keepsLabels || !TripleTerms.hasBlankNode(bytes, offset, length)) return run.intern(bytes, offset, length);
        byte[] scoped = TripleTerms.mapBlankNodes(Arrays.copyOfRange(bytes, offset, offset + length), blank -> {
            byte[] label = Arrays.copyOf(blank, blank.length + scope.length);
            System.arraycopy(scope, 0, label, blank.length, scope.length);
            return label;
        });
        return run.intern(scoped, 0, scoped.length);
    }

    public int term(byte[] term) {
        return term(term, 0, term.length);
    }

    /** The ID of a term that another dictionary has. */
    public int term(TermSource source, int id) {
        int length = source.read(id);
        return term(source.bytes(), 0, length);
    }

    /** As {@link TermTable#prefetch}. */
    public void prefetch(int[] hashes, int count) {
        run.terms().prefetch(hashes, count);
    }

    /** The highest ID so far. */
    public int termCount() {
        return run.termCount();
    }

    /** Adds a statement whose terms have the form of {@link Terms}. The graph is null for the default graph. */
    public void add(byte @Nullable [] graph, byte[] subject, byte[] predicate, byte[] object) {
        // Blank nodes that are alike get their labels in the order of their IDs, so every reader interns in this order.
        int s = term(subject);
        int p = term(predicate);
        int o = term(object);
        add(graph == null ? DEFAULT_GRAPH : term(graph), s, p, o);
    }

    /** Adds a statement. IDs from before the call may mean other terms after it. */
    public void add(int graph, int subject, int predicate, int object) {
        if (receiver == null) {
            run.add(graph == DEFAULT_GRAPH ? Table.DEFAULT : Table.QUADS, graph, subject, predicate, object);
        } else {
            TermTable terms = run.terms();
            receiver.accept(
                    graph == DEFAULT_GRAPH ? null : terms.term(graph),
                    terms.term(subject),
                    terms.term(predicate),
                    terms.term(object));
        }
        statements++;
        if (run.memoryBytes() > runBytes) endRun();
    }

    /**
     * Adds all but some statements of a stored default graph or table of quads, far faster than one by one. The buffer
     * must be one that keeps labels.
     */
    public void addStored(IndexedGraph table, Removals removals) {
        storedRuns.add(StoredRun.of(table, removals, scratch, tripleTerm -> {
            run.addTripleOf(tripleTerm);
            if (run.memoryBytes() > runBytes) endRun();
        }));
    }

    /** Changes whenever the IDs lose their meaning. */
    public int runNumber() {
        return runNumber;
    }

    private void endRun() {
        runNumber++;
        if (receiver == null) {
            runs.add(run);
            background.start(run::sortTerms);
        }
        run = new Run(scratch, keepsLabels);
    }

    /** The statements added so far, counting repeats. */
    public long statementCount() {
        return statements;
    }

    /** Notes a prefix that an input declares. The first declaration of a name counts. */
    public void prefix(String name, String iri) {
        if (prefixes.size() < MOST_PREFIXES) prefixes.putIfAbsent(name, iri);
    }

    /** The declared prefixes, in order of name. */
    public Map<String, String> prefixes() {
        return Collections.unmodifiableMap(prefixes);
    }

    /**
     * Encodes those of the wanted tables that are needed, using up the buffer. The default graph's is, even if it is
     * empty. Another is not if it is empty, or equal to one of its sources.
     */
    public void drain(Set<Table> wanted, Progress progress, TableVisitor visitor) {
        progress.update("Sorting terms", 0, 0);
        runs.add(run);
        run.sortTerms();
        background.await();
        List<SortedTerms> relabelled = BlankLabels.label(runs, scratch);
        List<EndedRun> all = new ArrayList<>(storedRuns);
        for (int i = 0; i < runs.size(); i++) all.add(runs.get(i).ended(relabelled.get(i)));
        Map<Table, TableEncoder> encoders = new EnumMap<>(Table.class);
        for (Table table : wanted) {
            if (table == Table.DEFAULT || table.sources().stream().allMatch(source -> hasStatements(all, source))) {
                encoders.put(table, new TableEncoder(table, all, scratch));
            }
        }
        mergeTerms(all, encoders.values().toArray(TableEncoder[]::new), progress);
        boolean unionFollows = encoders.containsKey(Table.UNION);
        encoders.forEach((table, encoder) -> encoder.finish(!unionFollows || table == Table.UNION, progress, visitor));
    }

    private static boolean hasStatements(List<EndedRun> all, Table source) {
        return all.stream()
                .map(one -> one.statements().get(source))
                .anyMatch(statements -> statements != null && !statements.isEmpty());
    }

    private static void mergeTerms(List<EndedRun> all, TableEncoder[] encoders, Progress progress) {
        List<SortedTerms.Cursor> cursors = new ArrayList<>();
        long total = 0;
        for (int i = 0; i < all.size(); i++) {
            for (SortedTerms terms : all.get(i).terms()) {
                if (terms.size() > 0) cursors.add(terms.drain(i));
                total += terms.size();
            }
        }
        if (cursors.isEmpty()) return;
        var merge = new TermMerge(cursors);
        for (long done = 0; merge.next(); ) {
            for (int i = 0; i < merge.occurrences; i++) Phases.step(progress, "Merging terms", done++, total);
            for (TableEncoder encoder : encoders) encoder.addTerm(merge);
        }
    }
}
