package dev.starlane.server.internal.fragments;

import dev.starlane.cost.internal.Star;
import dev.starlane.hdt.internal.BgpMatcher;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.JoinOrder;
import dev.starlane.hdt.internal.Seeds;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.protocol.internal.Continuations;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** A selector in the IDs of one graph, or of the table of quads. */
final class GraphMatch {
    private final StoredGraph graph;
    private final List<Var> variables;
    private final List<IdPattern> patterns;
    private final Seeds seeds;
    /** The first seed with each row of IDs. */
    private final Map<IntList, Integer> seedIndexes = new LinkedHashMap<>();
    /** The sets of columns that the seeds bind. If there are several, two seeds can lead to one solution. */
    private final Set<BitSet> shapes = new HashSet<>();

    private @Nullable JoinOrder order;

    GraphMatch(StoredGraph graph, Selector selector) {
        this.graph = graph;
        Node name = Objects.requireNonNullElse(graph.name(), Selector.DEFAULT_GRAPH);
        Node inColumn = graph.triples().hasGraphColumn() ? selector.graph() : null;
        UnaryOperator<Node> inGraph = node -> inColumn == null && node.equals(selector.graph()) ? name : node;
        List<Triple> triples = selector.patterns().stream()
                .map(t -> Triple.create(
                        inGraph.apply(t.getSubject()), inGraph.apply(t.getPredicate()), inGraph.apply(t.getObject())))
                .toList();
        Selector.Bindings bindings = Objects.requireNonNullElseGet(
                selector.bindings(), () -> new Selector.Bindings(List.of(), List.<Node[]>of(new Node[0])));
        List<Node> columns = bindings.columns().stream().map(inGraph).toList();
        List<Var> bound = columns.stream()
                .filter(Node::isVariable)
                .map(Var::alloc)
                .distinct()
                .toList();
        variables = Stream.of(
                        bound.stream(),
                        Star.variablesOf(triples).stream(),
                        Stream.ofNullable(inColumn).filter(Node::isVariable).map(Var::alloc))
                .flatMap(Function.identity())
                .distinct()
                .toList();
        TermDictionary.Reader terms = graph.triples().dictionary().reader();
        patterns = IdPattern.of(triples, inColumn, variables, terms);

        int[] slots = columns.stream()
                .mapToInt(column -> column instanceof Var variable ? bound.indexOf(variable) : -1)
                .toArray();
        for (Node[] row : bindings.rows()) addSeed(row, columns, slots, new int[bound.size()], terms);
        int[][] ids = new int[bound.size()][seedIndexes.size()];
        seedIndexes.forEach((row, index) -> {
            for (int slot = 0; slot < ids.length; slot++) ids[slot][index] = row.getInt(slot);
        });
        seeds = new Seeds(ids, seedIndexes.size());
    }

    /** Leaves out a row that contradicts the pattern or itself, or has a term that the graph lacks. */
    private void addSeed(Node[] row, List<Node> columns, int[] slots, int[] ids, TermDictionary.Reader terms) {
        var shape = new BitSet();
        for (int i = 0; i < row.length; i++) {
            if (row[i].equals(Node.ANY) || row[i].equals(columns.get(i))) continue;
            int id = slots[i] < 0 ? 0 : terms.locate(row[i]);
            if (id == 0 || (shape.get(slots[i]) && ids[slots[i]] != id)) return;
            ids[slots[i]] = id;
            shape.set(slots[i]);
        }
        seedIndexes.putIfAbsent(IntArrayList.wrap(ids), seedIndexes.size());
        shapes.add(shape);
    }

    /** The complement of the graph's number keeps these apart from the compact protocol's. */
    Continuations continuations(Store store) {
        return Continuations.ofMatch(store.secret(), ~graph.index(), patterns, seeds);
    }

    JoinOrder order() {
        if (order == null) order = JoinOrder.choose(graph.triples(), patterns, variables.size(), seeds);
        return order;
    }

    /** Starts at the beginning if {@code state} is empty. */
    BgpMatcher matcher(int[] state) {
        return state.length == 0
                ? new BgpMatcher(graph.triples(), patterns, order().order(), variables.size(), seeds)
                : BgpMatcher.resume(graph.triples(), patterns, variables.size(), seeds, state);
    }

    /** Whether an earlier seed also leads to the current solution. */
    boolean isRepeat(BgpMatcher matcher) {
        if (shapes.size() < 2) return false;
        for (BitSet shape : shapes) {
            int[] ids = new int[seeds.columns().length];
            shape.stream().forEach(slot -> ids[slot] = matcher.value(slot));
            if (seedIndexes.getOrDefault(IntArrayList.wrap(ids), Integer.MAX_VALUE) < matcher.seed()) return true;
        }
        return false;
    }

    /** The current solution's graph, or {@link IdPattern#NO_GRAPH}. */
    int graph(BgpMatcher matcher) {
        int position = patterns.get(0).graph();
        return position < 0 ? matcher.value(~position) : position;
    }

    /** The current solution's subject, then each predicate and object. */
    int[] solution(BgpMatcher matcher) {
        IntUnaryOperator value = position -> position < 0 ? matcher.value(~position) : position;
        int[] ids = new int[1 + 2 * patterns.size()];
        ids[0] = value.applyAsInt(patterns.get(0).subject());
        for (int i = 0; i < patterns.size(); i++) {
            ids[2 * i + 1] = value.applyAsInt(patterns.get(i).predicate());
            ids[2 * i + 2] = value.applyAsInt(patterns.get(i).object());
        }
        return ids;
    }
}
