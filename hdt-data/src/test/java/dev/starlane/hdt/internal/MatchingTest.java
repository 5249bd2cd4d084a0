package dev.starlane.hdt.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Progress;
import dev.starlane.sort.internal.Scratch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.core.BasicPattern;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MatchingTest {
    private static final List<Var> VARIABLES = List.of(Var.alloc("a"), Var.alloc("b"), Var.alloc("c"), Var.alloc("d"));

    @Test
    void everyPatternShapeMatchesCountsAndSkipsAsJenaDoes(@TempDir Path directory) {
        long matches = 0;
        for (int seed = 0; seed < 40; seed++) {
            var random = new Random(seed);
            List<Triple> triples = RandomGraphs.triples(random, seed < 3 ? seed : random.nextInt(300));
            Graph expected = RandomGraphs.inJena(triples);
            IndexedGraph graph = seed % 2 == 0 ? RandomGraphs.indexed(triples) : throughIndexFile(triples, directory);
            TermDictionary.Reader terms = graph.dictionary().reader();
            ToIntFunction<Node> id =
                    node -> node == Node.ANY ? TripleCursor.ANY : IdPattern.orAbsent(terms.locate(node));
            TripleCursor cursor = graph.cursor();
            for (int round = 0; round < 160; round++) {
                // Any term is tried in any position, since an ID from the wrong role must match nothing.
                Triple picked = triples.isEmpty() || random.nextInt(3) == 0
                        ? Triple.create(RandomGraphs.term(random), RandomGraphs.term(random), RandomGraphs.term(random))
                        : triples.get(random.nextInt(triples.size()));
                Node s = (round & 1) == 0 ? Node.ANY : picked.getSubject();
                Node p = (round & 2) == 0 ? Node.ANY : picked.getPredicate();
                Node o = (round & 4) == 0 ? Node.ANY : picked.getObject();
                Supplier<TripleCursor> open = () -> cursor.open(id.applyAsInt(s), id.applyAsInt(p), id.applyAsInt(o));
                List<Triple> found = RandomGraphs.rest(graph, open.get());
                assertThat(Set.copyOf(found))
                        .as("seed %d: %s %s %s", seed, s, p, o)
                        .isEqualTo(expected.find(s, p, o).toSet());
                assertThat(found).doesNotHaveDuplicates().hasSize(cursor.count());
                int first = random.nextInt(found.size() + 2);
                int second = random.nextInt(3);
                assertThat(RandomGraphs.rest(graph, open.get().skip(first).skip(second)))
                        .isEqualTo(found.subList(Math.min(found.size(), first + second), found.size()));
                assertThat(open.get().skip(Long.MAX_VALUE).next()).isFalse();
                matches += found.size();
            }
        }
        assertThat(matches).isGreaterThan(10_000);
    }

    private static IndexedGraph throughIndexFile(List<Triple> triples, Path directory) {
        HdtFile hdt = HdtFile.open("test", RandomGraphs.hdt(triples));
        AtomicFiles.write(
                directory.resolve("index"),
                out -> IndexWriter.write(hdt, "digest", Scratch.onHeap(), Progress.NONE, out));
        return IndexedGraph.open(hdt, directory.resolve("index"), "digest");
    }

    @Test
    void aMatcherStoppedAndResumedAtEveryStepFindsJenasSolutions() {
        long solutions = 0;
        for (int seed = 0; seed < 400; seed++) {
            var random = new Random(seed);
            List<Triple> triples = RandomGraphs.triples(random, random.nextInt(70));
            IndexedGraph graph = RandomGraphs.indexed(triples);
            TermDictionary.Reader terms = graph.dictionary().reader();
            List<Triple> pattern = Stream.generate(() -> Triple.create(
                            position(random, 5, RandomGraphs.resource(random)),
                            position(random, 2, RandomGraphs.predicate(random)),
                            position(random, 5, RandomGraphs.term(random))))
                    .limit(1 + random.nextInt(3))
                    .toList();
            List<Node> starts = random.nextBoolean()
                    ? List.of(Node.ANY)
                    : Stream.generate(() -> random.nextInt(5) == 0 ? Node.ANY : RandomGraphs.iri(random.nextInt(30)))
                            .filter(node -> node == Node.ANY || terms.locate(node) != 0)
                            .limit(random.nextInt(5))
                            .toList();
            int[] column = starts.stream()
                    .mapToInt(node -> node == Node.ANY ? 0 : terms.locate(node))
                    .toArray();
            var seeds = new Seeds(new int[][] {column}, column.length);
            List<IdPattern> ids = IdPattern.of(pattern, VARIABLES, terms);
            int[] order = JoinOrder.choose(graph, ids, VARIABLES.size(), seeds).order();

            List<String> straight = new ArrayList<>();
            var matcher = new BgpMatcher(graph, ids, order, VARIABLES.size(), seeds);
            while (matcher.next(Long.MAX_VALUE)) straight.add(row(matcher, terms));
            List<String> resumed = new ArrayList<>();
            matcher = new BgpMatcher(graph, ids, order, VARIABLES.size(), seeds);
            while (true) {
                if (matcher.next(1)) resumed.add(row(matcher, terms));
                if (matcher.isDone()) break;
                matcher = BgpMatcher.resume(graph, ids, VARIABLES.size(), seeds, matcher.state());
            }

            assertThat(resumed).as("seed %d", seed).isEqualTo(straight);
            assertThat(straight.stream().sorted().toList())
                    .as("seed %d", seed)
                    .isEqualTo(jena(triples, pattern, starts));
            solutions += straight.size();
        }
        assertThat(solutions).isGreaterThan(1000);
    }

    private static Node position(Random random, int variablesInSix, Node constant) {
        return random.nextInt(6) < variablesInSix ? VARIABLES.get(random.nextInt(VARIABLES.size())) : constant;
    }

    private static String row(BgpMatcher matcher, TermSource terms) {
        return matcher.seed() + " "
                + IntStream.range(0, VARIABLES.size())
                        .mapToObj(slot -> matcher.value(slot) == 0 ? null : terms.node(matcher.value(slot)))
                        .toList();
    }

    private static List<String> jena(List<Triple> triples, List<Triple> pattern, List<Node> starts) {
        Graph graph = RandomGraphs.inJena(triples);
        List<String> rows = new ArrayList<>();
        for (int i = 0; i < starts.size(); i++) {
            Node start = starts.get(i);
            for (var all = Algebra.execRef(new OpBGP(BasicPattern.wrap(pattern)), graph); all.hasNext(); ) {
                Binding solution = all.next();
                List<Node> values =
                        new ArrayList<>(VARIABLES.stream().map(solution::get).toList());
                if (start != Node.ANY && values.get(0) == null) values.set(0, start);
                if (start == Node.ANY || start.equals(values.get(0))) rows.add(i + " " + values);
            }
        }
        Collections.sort(rows);
        return rows;
    }

    @Test
    void aGraphTooLargeForOneSortingPassComesBackWhole() {
        var random = new Random(1);
        List<Triple> triples = Stream.generate(() -> Triple.create(
                        RandomGraphs.iri(random.nextBoolean() ? 500 : random.nextInt(20_000)),
                        RandomGraphs.predicate(random),
                        RandomGraphs.iri(random.nextInt(40_000))))
                .limit(200_000)
                .toList();
        List<Triple> found = RandomGraphs.all(RandomGraphs.indexed(triples));
        assertThat(found.size()).isEqualTo(new HashSet<>(triples).size());
        assertThat(new HashSet<>(found).equals(new HashSet<>(triples))).isTrue();
    }
}
