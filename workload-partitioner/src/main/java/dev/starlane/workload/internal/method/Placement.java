package dev.starlane.workload.internal.method;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.shard.internal.End;
import dev.starlane.shard.internal.Rule;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.List;
import java.util.function.ToIntFunction;

/**
 * The home of every triple of a store.
 *
 * @param homes for each of the store's graphs
 * @param note what the user should know of how it was made; may be empty
 */
public record Placement(Rule rule, List<Homes> homes, String note) {
    /** Gives the home of a triple, from its term IDs and its predicate number. */
    public interface Homes {
        int of(int subject, int predicate, int object);
    }

    /** Applies a rule that says where every triple is. */
    public static Placement of(Rule rule, Job job) {
        return new Placement(
                rule,
                job.graphs().stream()
                        .map(graph -> rule.kind() == Rule.Kind.FEATURE ? byFeature(rule, graph) : byTerm(rule, graph))
                        .toList(),
                "");
    }

    /** Keeps stars whole, with each graph's homes indexed by subject ID less one. */
    public static Placement bySubject(int shards, List<int[]> homes, String note) {
        return new Placement(
                new Rule(Rule.Kind.SUBJECT, shards, List.of(), List.of()),
                homes.stream()
                        .<Homes>map(parts -> (subject, predicate, object) -> parts[subject - 1])
                        .toList(),
                note);
    }

    private static Homes byTerm(Rule rule, IndexedGraph graph) {
        End end = rule.sharedEnd().orElseThrow();
        ToIntFunction<byte[]> router = rule.router().orElseThrow();
        TermDictionary.Reader terms = graph.dictionary().reader();
        int[] homes = new int
                [1
                        + (end == End.SUBJECT
                                ? graph.dictionary().subjectCount()
                                : graph.dictionary().maxId())];
        for (int id = 1; id < homes.length; id++) homes[id] = router.applyAsInt(terms.term(id));
        return (subject, predicate, object) -> homes[end.of(subject, object)];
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
