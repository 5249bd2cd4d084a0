package dev.starlane.workload.internal.method;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.shard.internal.End;
import dev.starlane.shard.internal.Rule;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;

/**
 * The home of every triple of a job's data. Safe to share between threads.
 *
 * @param homes makes, for one thread, the homes of the table at some place in {@link SourceData#tables}
 * @param note what the user should know of how it was made; may be empty
 */
public record Placement(Rule rule, IntFunction<Homes> homes, String note) {
    /** The homes of at most so many terms are remembered, as decoding a term takes far longer than visiting a triple. */
    private static final int REMEMBERED_TERMS = 1 << 20;

    /** Gives the home of a triple, from its term IDs and its predicate number. */
    public interface Homes {
        int of(int subject, int predicate, int object);
    }

    /** Applies a rule that says where every triple is. */
    public static Placement of(Rule rule, Job job) {
        List<IndexedGraph> graphs = job.graphs();
        return new Placement(
                rule,
                table -> rule.kind() == Rule.Kind.FEATURE
                        ? byFeature(rule, graphs.get(table))
                        : byTerm(rule, graphs.get(table)),
                "");
    }

    /** Keeps stars whole, with each table's homes indexed by subject ID less one. */
    public static Placement bySubject(Job job, List<int[]> homes, String note) {
        List<IndexedGraph> graphs = job.graphs();
        if (job.data().unionDefault() && graphs.size() > 1) {
            // In the union, a subject's triples in the default graph and in the others are one star.
            TermSource subjects = graphs.get(0).dictionary().reader();
            TermDictionary.Reader named = graphs.get(1).dictionary().reader();
            for (int subject = 1; subject <= homes.get(0).length; subject++) {
                int same = named.locate(subjects.term(subject));
                if (same > 0 && same <= homes.get(1).length) homes.get(1)[same - 1] = homes.get(0)[subject - 1];
            }
        }
        return new Placement(
                new Rule(Rule.Kind.SUBJECT, job.shards(), List.of(), List.of()),
                table -> (subject, predicate, object) -> homes.get(table)[subject - 1],
                note);
    }

    private static Homes byTerm(Rule rule, IndexedGraph graph) {
        End end = rule.sharedEnd().orElseThrow();
        ToIntFunction<byte[]> router = rule.router().orElseThrow();
        TermSource terms = graph.dictionary().reader();
        int[] known = new int[Math.min(REMEMBERED_TERMS, graph.dictionary().maxId() + 1)];
        short[] homes = new short[known.length];
        return (subject, predicate, object) -> {
            int term = end.of(subject, object);
            int slot = term & (REMEMBERED_TERMS - 1);
            if (known[slot] != term) {
                known[slot] = term;
                homes[slot] = (short) router.applyAsInt(terms.term(term));
            }
            return homes[slot];
        };
    }

    private static Homes byFeature(Rule rule, IndexedGraph graph) {
        TermDictionary.Reader terms = graph.dictionary().reader();
        int[] usual = new int[graph.dictionary().predicateCount() + 1];
        var exceptions = new Int2IntMap[usual.length];
        for (Rule.Home home : rule.homes()) {
            int predicate = graph.dictionary()
                    .predicateNumber(terms.locate(Terms.bytes(home.feature().predicate())));
            String object = home.feature().object();
            if (object == null) {
                usual[predicate] = home.shard();
            } else {
                if (exceptions[predicate] == null) exceptions[predicate] = new Int2IntOpenHashMap();
                exceptions[predicate].put(terms.locate(Terms.bytes(object)), home.shard());
            }
        }
        return (subject, predicate, object) -> exceptions[predicate] == null
                ? usual[predicate]
                : exceptions[predicate].getOrDefault(object, usual[predicate]);
    }
}
