package dev.starlane.encode.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.TermTable;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.Spool;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A stretch of the input whose terms fit the memory. Terms have IDs of the run's own, in which its statements are
 * spooled; {@link #sortTerms} then spools the terms too.
 */
final class Run {
    /** Beside the {@link Roles}: the term is or has a blank node that still needs its label. */
    private static final char UNLABELLED = 1 << 12;

    /** A triple term whose triple is not yet among the statements. */
    private static final char UNOPENED = 1 << 13;

    /** The heap for each term beside its table: its roles, its sum, and the arrays of the sort. */
    private static final int BYTES_FOR_A_TERM = 24;

    /** The terms that can be merged as they are. */
    final SortedTerms labelled;

    /** Those that wait for {@link BlankLabels}. */
    final SortedTerms unlabelled;

    private final boolean keepsLabels;
    private final Map<Table, Spool> statements = new EnumMap<>(Table.class);
    private TermTable terms = new TermTable();
    private char[] roles = new char[64];

    /** For each blank node, the sum of the hashes of its statements. */
    private long[] sums = new long[0];

    private int termCount;

    /** Until then, no statement needs a look at its terms. */
    private boolean hasMarkedTerms;

    Run(Scratch scratch, boolean keepsLabels) {
        this.keepsLabels = keepsLabels;
        this.labelled = new SortedTerms(scratch);
        this.unlabelled = new SortedTerms(scratch);
        for (Table source : List.of(Table.DEFAULT, Table.QUADS, Table.TRIPLE_TERMS)) {
            statements.put(source, new Spool(scratch));
        }
    }

    int intern(byte[] bytes, int offset, int length) {
        int id = terms.intern(bytes, offset, length);
        if (id > termCount) {
            termCount = id;
            if (id == roles.length) roles = Arrays.copyOf(roles, id + id / 2);
            if (Terms.kind(bytes, offset, length) == Terms.Kind.TRIPLE_TERM) roles[id] |= UNOPENED;
            if (!keepsLabels && TripleTerms.hasBlankNode(bytes, offset, length)) roles[id] |= UNLABELLED;
            hasMarkedTerms |= roles[id] != 0;
        }
        return id;
    }

    /** Adds a statement, whose graph is 0 unless the table is that of the quads. */
    void add(Table source, int graph, int subject, int predicate, int object) {
        Spool spool = statementsOf(source);
        spool.putInt(subject);
        spool.putInt(predicate);
        spool.putInt(object);
        if (source == Table.QUADS) spool.putInt(graph);
        int marks = hasMarkedTerms ? roles[subject] | roles[object] | roles[graph] : 0;
        if (marks == 0) return;
        int[] statement = {subject, predicate, object, graph};
        if ((marks & UNLABELLED) != 0) addToSums(source, statement);
        for (int term : statement) {
            if ((roles[term] & UNOPENED) != 0) open(term);
        }
    }

    /** In a loop of their own, the cache misses of many statements overlap. */
    private void markRoles(Table source, Spool spool) {
        for (Spool.Reader in = spool.read(); in.hasMore(); ) {
            roles[in.getInt()] |= (char) Roles.in(source, Roles.SUBJECT);
            roles[in.getInt()] |= (char) Roles.in(source, Roles.PREDICATE);
            roles[in.getInt()] |= (char) Roles.in(source, Roles.OBJECT);
            if (source == Table.QUADS) roles[in.getInt()] |= (char) Roles.in(source, Roles.GRAPH);
        }
    }

    private void open(int tripleTerm) {
        roles[tripleTerm] &= (char) ~UNOPENED;
        int[] parts = Arrays.stream(TripleTerms.parts(terms.term(tripleTerm)))
                .mapToInt(part -> intern(part, 0, part.length))
                .toArray();

        add(Table.TRIPLE_TERMS, 0, parts[0], parts[1], parts[2]);
    }

    private void addToSums(Table source, int[] statement) {
        // A triple term is opened once in each run that has it, and a label must not depend on where runs end.
        if (source == Table.TRIPLE_TERMS) return;
        long hash = 0;
        for (int term : statement) {
            boolean counts = term != 0 && (roles[term] & UNLABELLED) == 0;
            hash = BlankLabels.extend(
                    hash, counts ? TermTable.hash(terms.array(term), terms.offset(term), terms.length(term)) : 0);
        }
        if (sums.length < roles.length) sums = Arrays.copyOf(sums, roles.length);
        for (int place = 0; place < statement.length; place++) {
            if ((roles[statement[place]] & UNLABELLED) != 0) {
                sums[statement[place]] += BlankLabels.share(hash, place);
            }
        }
    }

    /** Adds the triple of a triple term that no statement of this run has. */
    void addTripleOf(byte[] tripleTerm) {
        int id = intern(tripleTerm, 0, tripleTerm.length);
        if ((roles[id] & UNOPENED) != 0) open(id);
    }

    /** The run once it has ended, with the terms that were {@link #unlabelled}. */
    EndedRun ended(SortedTerms relabelled) {
        Map<Table, Statements> spooled = new EnumMap<>(Table.class);
        statements.forEach(
                (source, spool) -> spooled.put(source, new Statements.Spooled(spool, source == Table.QUADS)));
        return new EndedRun(termCount, List.of(labelled, relabelled), spooled);
    }

    private Spool statementsOf(Table source) {
        return requireNonNull(statements.get(source));
    }

    /** Empty after {@link #sortTerms}. */
    TermTable terms() {
        return terms;
    }

    int termCount() {
        return termCount;
    }

    long memoryBytes() {
        return terms.memoryBytes() + (long) BYTES_FOR_A_TERM * termCount;
    }

    /** Ends the run, and frees its memory. */
    void sortTerms() {
        statements.forEach(this::markRoles);
        int[] used = IntStream.rangeClosed(1, termCount)
                .filter(id -> (roles[id] & Roles.ANY) != 0)
                .toArray();
        TermSorter.sort(terms, used);
        for (int id : used) {
            ((roles[id] & UNLABELLED) == 0 ? labelled : unlabelled)
                    .add(terms, id, id, roles[id] & Roles.ANY, id < sums.length ? sums[id] : 0);
        }
        labelled.seal();
        unlabelled.seal();
        terms = new TermTable();
        roles = new char[0];
        sums = new long[0];
    }
}
