package dev.starlane.encode.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.starlane.hdt.internal.TermTable;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.Spool;
import dev.starlane.sort.internal.TupleSorter;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Labels each blank node by a hash of its own statements, in which other blank nodes all look alike. So a node keeps its
 * label when the data is built again with changes elsewhere, and so do the partitions that hold it. Nodes with the same
 * hash are numbered in order of appearance, which keeps labels distinct whatever the hash does.
 */
public final class BlankLabels {
    private static final int HALF_BITS = 20;
    private static final int LABEL_RADIX = 32;

    private BlankLabels() {}

    /**
     * Extends the hash of a statement, which starts at 0, by the next of its subject, predicate, object and graph.
     *
     * @param termHash as {@link TermTable#hash} gives it; 0 for the default graph, and for a term that is or has a blank node
     */
    public static long extend(long statementHash, int termHash) {
        return HashCommon.murmurHash3(statementHash + 1 + termHash);
    }

    /** What a statement adds to the sum of the blank node at one of those four places. */
    public static long share(long statementHash, int place) {
        return HashCommon.murmurHash3(statementHash + place);
    }

    /** The hash of a blank node whose statements have some sum. */
    public static long hash(long sum) {
        return sum & ((1L << (2 * HALF_BITS)) - 1);
    }

    /** For each run, its unlabelled terms with their labels. */
    static List<SortedTerms> label(List<Run> runs, Scratch scratch) {
        List<Spool> labels =
                Stream.generate(() -> new Spool(scratch)).limit(runs.size()).toList();
        int[] node = new int[4];
        Arrays.fill(node, -1);
        int number = 0;
        for (TupleSorter.Cursor occurrence = byHash(runs, scratch); occurrence.next(); ) {
            if (occurrence.get(0) != node[0] || occurrence.get(1) != node[1]) {
                number = 0;
            } else if (occurrence.get(2) != node[2] || occurrence.get(3) != node[3]) {
                number++;
            }
            for (int column = 0; column < node.length; column++) node[column] = occurrence.get(column);
            Spool spool = labels.get(occurrence.get(4));
            spool.putInt(occurrence.get(5));
            spool.putLong((long) node[0] << HALF_BITS | node[1]);
            spool.putNumber(number);
        }
        labels.forEach(Spool::seal);
        return IntStream.range(0, runs.size())
                .mapToObj(run -> relabel(runs.get(run), labels.get(run), scratch))
                .toList();
    }

    /** Each occurrence of a blank node: the halves of its hash, the run and ID of the node's first occurrence, and its own. */
    private static TupleSorter.Cursor byHash(List<Run> runs, Scratch scratch) {
        var sorter = new TupleSorter(scratch, 6, 4);
        var merge = new TermMerge(IntStream.range(0, runs.size())
                .mapToObj(run -> runs.get(run).unlabelled.read(run))
                .toList());
        int half = (1 << HALF_BITS) - 1;
        while (merge.next()) {
            if (!Terms.isBlank(merge.bytes, 0, merge.length)) continue;
            for (int i = 0; i < merge.occurrences; i++) {
                sorter.add(new int[] {
                    (int) (merge.sum >>> HALF_BITS) & half,
                    (int) merge.sum & half,
                    merge.runOf[0],
                    merge.idOf[0],
                    merge.runOf[i],
                    merge.idOf[i]
                });
            }
        }
        return sorter.sorted();
    }

    private static SortedTerms relabel(Run run, Spool labels, Scratch scratch) {
        var sorted = new SortedTerms(scratch);
        int count = run.unlabelled.size();
        if (count == 0) return sorted;
        long[] hashes = new long[run.termCount() + 1];
        int[] numbers = new int[hashes.length];
        for (Spool.Reader in = labels.drain(); in.hasMore(); ) {
            int id = in.getInt();
            hashes[id] = in.getLong();
            numbers[id] = (int) in.getNumber();
        }
        var before = new TermTable();
        int[] ids = new int[count + 1];
        int[] roles = new int[count + 1];
        for (SortedTerms.Cursor term = run.unlabelled.drain(0); term.next(); ) {
            int entry = before.intern(term.bytes, 0, term.length);
            ids[entry] = term.id;
            roles[entry] = term.roles;
        }
        var after = new TermTable();
        int[] entries = new int[count];
        for (int entry = 1; entry <= count; entry++) {
            // A blank node inside a triple term is in the run by itself too, as a part of that term's triple.
            byte[] term = TripleTerms.mapBlankNodes(before.term(entry), blank -> {
                int id = ids[before.intern(blank, 0, blank.length)];
                return label(hashes[id], numbers[id]);
            });
            entries[entry - 1] = after.intern(term, 0, term.length);
        }
        TermSorter.sort(after, entries);
        for (int entry : entries) sorted.add(after, entry, ids[entry], roles[entry], 0);
        return sorted.seal();
    }

    /** The label of one of the nodes with a hash, which are numbered from 0. */
    public static byte[] label(long hash, int number) {
        // The added high bits make all hashes equally long, and start them with a letter.
        long letter = Character.digit('b', LABEL_RADIX);
        String label = "_:" + Long.toString(letter << (2 * HALF_BITS) | hash, LABEL_RADIX);
        return (number == 0 ? label : label + 'x' + number).getBytes(US_ASCII);
    }
}
