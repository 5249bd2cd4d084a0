package dev.starlane.family.internal;

import com.github.luben.zstd.Zstd;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Parallel;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.vocabulary.RDF;

/** Finds a graph's families and statistics in one pass over its subjects and one over its objects. */
public final class CatalogBuilder {
    private static final int SAMPLED_TERMS = 512;

    private final IndexedGraph graph;
    private final TermDictionary dictionary;
    private final TermDictionary.Reader terms;
    private final int type;

    private CatalogBuilder(IndexedGraph graph) {
        this.graph = graph;
        this.dictionary = graph.dictionary();
        this.terms = dictionary.reader();
        this.type = IdPattern.orAbsent(terms.locate(RDF.Nodes.type));
    }

    public static Catalog build(IndexedGraph graph, Pruning pruning) {
        return new CatalogBuilder(graph).build(pruning);
    }

    private Catalog build(Pruning pruning) {
        List<Catalog.ClassStatistics> classes = new ArrayList<>();
        Int2IntMap classIndexes = findClasses(pruning, classes);
        var tally = new FamilyTally();
        Set<IntList> typedFamilies = new HashSet<>();
        int[] objects = new int[dictionary.predicateCount()];
        List<IntArrayList> samples =
                Stream.generate(IntArrayList::new).limit(objects.length).toList();
        Parallel.forEach(2, task -> {
            if (task == 0) {
                tallySubjects(classIndexes, tally, typedFamilies);
            } else {
                tallyObjects(objects, samples);
            }
        });
        int middle = Math.max(0, (dictionary.subjectCount() - SAMPLED_TERMS) / 2);
        int[] someSubjects = IntStream.rangeClosed(middle + 1, dictionary.subjectCount())
                .limit(SAMPLED_TERMS)
                .toArray();
        var totals = new Catalog.Totals(
                graph.tripleCount(),
                dictionary.subjectCount(),
                dictionary.objectCount(),
                typedFamilies.size(),
                bytesPerTerm(someSubjects));
        List<Family> families = tally.families();
        return new Catalog(totals, pruning, predicateStatistics(families, objects, samples), classes, families);
    }

    private void tallySubjects(Int2IntMap classIndexes, FamilyTally tally, Set<IntList> typedFamilies) {
        var predicates = new IntArrayList();
        var triples = new IntArrayList();
        var keptClasses = new IntArrayList();
        var typedFamily = new IntArrayList();
        IntList[] reused = {predicates, triples, keptClasses, typedFamily};
        TripleCursor types = graph.cursor();
        for (int subject = 1; subject <= dictionary.subjectCount(); subject++) {
            for (IntList list : reused) list.clear();
            graph.forEachPredicate(subject, (number, count) -> {
                predicates.add(number - 1);
                triples.add(count);
            });
            typedFamily.addAll(predicates);
            for (types.open(subject, type, TripleCursor.ANY); types.next(); ) {
                typedFamily.add(-types.object());
                if (classIndexes.containsKey(types.object())) keptClasses.add(classIndexes.get(types.object()));
            }
            tally.add(1, predicates, triples, keptClasses, i -> 1);
            if (!typedFamilies.contains(typedFamily)) typedFamilies.add(typedFamily.clone());
        }
    }

    /** Counts the distinct objects of each predicate, and samples the first. */
    private void tallyObjects(int[] objects, List<IntArrayList> samples) {
        for (int term = 1; term <= dictionary.maxId(); term++) {
            int object = term;
            graph.forEachIncomingPredicate(term, (number, incoming) -> {
                if (objects[number - 1]++ < SAMPLED_TERMS) {
                    samples.get(number - 1).add(object);
                }
            });
        }
    }

    /** Lists the kept classes in term ID order, and maps each one's term ID to its place in the list. */
    private Int2IntMap findClasses(Pruning pruning, List<Catalog.ClassStatistics> classes) {
        var instances = new Int2IntOpenHashMap();
        for (TripleCursor types = graph.cursor().open(TripleCursor.ANY, type, TripleCursor.ANY); types.next(); ) {
            instances.addTo(types.object(), 1);
        }
        var indexes = new Int2IntOpenHashMap();
        instances.keySet().intStream().sorted().forEach(id -> {
            Node node = terms.node(id);
            if (node.isURI() && pruning.keepsClass(node.getURI(), instances.get(id), graph.tripleCount())) {
                indexes.put(id, classes.size());
                classes.add(new Catalog.ClassStatistics(node.getURI(), instances.get(id)));
            }
        });
        return indexes;
    }

    private List<Catalog.PredicateStatistics> predicateStatistics(
            List<Family> families, int[] objects, List<IntArrayList> samples) {
        int count = dictionary.predicateCount();
        int[] triples = new int[count];
        int[] subjects = new int[count];
        for (Family family : families) {
            for (int i = 0; i < family.predicates().length; i++) {
                triples[family.predicates()[i]] += family.triples()[i];
                subjects[family.predicates()[i]] += family.subjects();
            }
        }
        return IntStream.range(0, count)
                .mapToObj(i -> new Catalog.PredicateStatistics(
                        Terms.text(terms.node(dictionary.predicateTerm(i + 1))),
                        triples[i],
                        subjects[i],
                        objects[i],
                        bytesPerTerm(samples.get(i).toIntArray())))
                .toList();
    }

    /** Front-codes and compresses neighbouring terms, as pages and partitions do. */
    private double bytesPerTerm(int[] ids) {
        var text = new ByteArrayOutputStream();
        byte[] previous = new byte[0];
        int count = 0;
        for (; count < ids.length && text.size() < 1 << 20; count++) {
            byte[] term = terms.term(ids[count]);
            int common = Math.max(0, Arrays.mismatch(previous, term));
            text.write(common);
            text.write(term, common, term.length - common);
            previous = term;
        }
        return count == 0 ? 0 : Math.round(10.0 * Zstd.compress(text.toByteArray(), 1).length / count) / 10.0;
    }
}
