package dev.starlane.engine.internal.sparql;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.TermSpace;
import dev.starlane.hdt.internal.TripleTerms;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;

/**
 * One pattern at one service. However many requests it takes, the solutions are those of a single answer.
 *
 * <p>A blank node's label means nothing outside its answer. So once two answers have had blank nodes, the keys that gave
 * them are asked for again in one request, in which {@link BlankNodeAlignment} finds the nodes that were handed on before.
 */
final class ServiceCall {
    /** Public endpoints refuse very long queries. */
    private static final int KEYS_PER_REQUEST = 500;

    /** Virtuoso's labels are its internal IDs, the same in every answer. */
    private static final String LASTING_LABEL = "nodeID://";

    private final String endpoint;
    private final ServiceQuery query;
    private final Services services;
    private final QueryContext context;
    private final List<Var> columns;
    private final Set<Var> needed;
    private final String labelPrefix = UUID.randomUUID() + "-";
    private final Map<String, Node> lastingNodes = new HashMap<>();
    /** The solutions, as they were handed on, of each key that gave a blank node without a lasting label. */
    private final Map<Binding, List<int[]>> handedOn = new LinkedHashMap<>();

    private final MemoryBudget.Account held;
    private int blankNodes;
    private int keysPerRequest = KEYS_PER_REQUEST;

    /** The solutions of each key, and those of their blank nodes whose labels hold in this answer alone. */
    private record Answer(Map<Binding, List<int[]>> solutions, IntSet passingNodes) {}

    /** Gives solutions for {@code columns}. Only the blank nodes of {@code needed} variables keep their identity. */
    ServiceCall(
            String endpoint,
            ServiceQuery query,
            Services services,
            QueryContext context,
            List<Var> columns,
            Set<Var> needed) {
        this.endpoint = endpoint;
        this.query = query;
        this.services = services;
        this.context = context;
        this.columns = columns;
        this.needed = needed;
        this.held = context.memory().account("SERVICE");
    }

    /** The solutions that agree with one of some distinct keys. */
    Batch solutions(List<Binding> keys) {
        MemoryBudget.Account memory = context.memory().account("SERVICE");
        try {
            Map<Binding, List<int[]>> found = new HashMap<>();
            Map<Binding, List<int[]>> withBlankNodes = new LinkedHashMap<>();
            int answersWithBlankNodes = handedOn.isEmpty() ? 0 : 1;
            for (Answer answer : askInBatches(
                    keys.stream().filter(key -> !handedOn.containsKey(key)).toList(), memory)) {
                if (!answer.passingNodes().isEmpty()) answersWithBlankNodes++;
                answer.solutions()
                        .forEach(
                                (key, rows) -> (hasPassingNodes(answer, rows) ? withBlankNodes : found).put(key, rows));
            }
            if (answersWithBlankNodes > 1 && !withBlankNodes.isEmpty()) askTogether(withBlankNodes, memory);
            withBlankNodes.values().forEach(rows -> held.add((rows.size() + 4) * rowBytes()));
            handedOn.putAll(withBlankNodes);
            return batch(keys.stream()
                    .flatMap(key -> handedOn.getOrDefault(key, found.getOrDefault(key, List.of())).stream())
                    .toList());
        } finally {
            memory.set(0);
        }
    }

    private boolean hasPassingNodes(Answer answer, List<int[]> rows) {
        return !answer.passingNodes().isEmpty()
                && rows.stream()
                        .flatMapToInt(Arrays::stream)
                        .flatMap(this::spelledOut)
                        .anyMatch(answer.passingNodes()::contains);
    }

    /** A term, or the parts of a triple term that has blank nodes, after a mark. */
    private IntStream spelledOut(int term) {
        TermSpace terms = context.terms();
        if (term == 0 || terms.isBlank(term) || !terms.hasBlankNode(term)) return IntStream.of(term);
        return IntStream.concat(
                IntStream.of(BlankNodeAlignment.TRIPLE_TERM),
                Arrays.stream(TripleTerms.parts(terms.term(term)))
                        .flatMapToInt(part -> spelledOut(terms.id(part, part.length))));
    }

    private List<int[]> comparable(List<int[]> rows) {
        return rows.stream()
                .map(row -> IntStream.range(0, row.length)
                        .filter(column -> needed.contains(columns.get(column)))
                        .flatMap(column -> spelledOut(row[column]))
                        .toArray())
                .toList();
    }

    private List<Answer> askInBatches(List<Binding> keys, MemoryBudget.Account memory) {
        List<Answer> answers = new ArrayList<>();
        for (List<Binding> alike : keys.stream()
                .collect(Collectors.groupingBy(query::shape, LinkedHashMap::new, Collectors.toList()))
                .values()) {
            for (int start = 0; start < alike.size(); ) {
                List<Binding> batch = alike.subList(start, Math.min(alike.size(), start + keysPerRequest));
                try {
                    answers.add(ask(batch, memory));
                    start += batch.size();
                } catch (Services.TooLarge e) {
                    if (batch.size() == 1) throw e;
                    keysPerRequest = batch.size() / 2;
                }
            }
        }
        return answers;
    }

    /** Replaces the solutions of some keys with ones whose blank nodes agree with each other and with earlier ones. */
    private void askTogether(Map<Binding, List<int[]>> solutions, MemoryBudget.Account memory) {
        List<Binding> earlier = List.copyOf(handedOn.keySet());
        Answer whole;
        try {
            whole = ask(
                    Stream.concat(earlier.stream(), solutions.keySet().stream()).toList(), memory);
        } catch (Services.TooLarge e) {
            throw blankNodesUnknown(
                    "one request for all of them is too large (" + e.failure().getMessage() + ")");
        }
        var alignment = new BlankNodeAlignment(
                earlier.stream().map(handedOn::get).map(this::comparable).toList(),
                earlier.stream()
                        .map(key -> comparable(whole.solutions().getOrDefault(key, List.of())))
                        .toList(),
                context.terms()::isBlank);
        solutions.replaceAll((key, replaced) -> whole.solutions().getOrDefault(key, List.of()).stream()
                .map(row -> Arrays.stream(row)
                        .map(term -> aligned(term, whole, alignment))
                        .toArray())
                .toList());
    }

    private int aligned(int term, Answer whole, BlankNodeAlignment alignment) {
        TermSpace terms = context.terms();
        if (term == 0 || !terms.hasBlankNode(term)) return term;
        byte[] aligned = TripleTerms.mapBlankNodes(terms.term(term), label -> {
            int node = terms.id(label, label.length);
            if (!whole.passingNodes().contains(node)) return label;
            return terms.term(alignment.earlier(node).orElseThrow(() -> blankNodesUnknown("some of them look alike")));
        });
        return terms.id(aligned, aligned.length);
    }

    private StarlaneException blankNodesUnknown(String reason) {
        return new StarlaneException(
                StarlaneException.Kind.UNAVAILABLE,
                "Cannot tell which blank nodes in the answers from <" + endpoint + "> are the same: " + reason
                        + "; move the patterns that read them into the SERVICE clause");
    }

    private Answer ask(List<Binding> keys, MemoryBudget.Account memory) {
        var answer = new Answer(new LinkedHashMap<>(), new IntOpenHashSet());
        Map<String, Node> ownNodes = new HashMap<>();
        Set<Binding> keySet = Set.copyOf(keys);
        services.select(endpoint, query.text(keys), context.deadline(), solution -> {
            Binding key = query.keyOf(solution, keys, keySet);
            if (key == null) return;
            memory.add(rowBytes());
            int[] row = new int[columns.size()];
            for (int i = 0; i < row.length; i++) {
                Var variable = columns.get(i);
                Node term = key.contains(variable) ? key.get(variable) : solution.get(variable);
                if (term == null) continue;
                row[i] = context.terms().id(TripleTerms.mapLeaves(term, leaf -> {
                    if (!leaf.isBlank()) return leaf;
                    String label = leaf.getBlankNodeLabel();
                    if (label.startsWith(LASTING_LABEL)) {
                        return lastingNodes.computeIfAbsent(label, absent -> newBlankNode());
                    }
                    Node own = ownNodes.computeIfAbsent(label, absent -> newBlankNode());
                    if (needed.contains(variable)) {
                        answer.passingNodes().add(context.terms().id(own));
                    }
                    return own;
                }));
            }
            answer.solutions().computeIfAbsent(key, absent -> new ArrayList<>()).add(row);
        });
        return answer;
    }

    /** Whether a term is one of the blank nodes in this call's solutions. */
    boolean gave(Node term) {
        return term.isBlank() && term.getBlankNodeLabel().startsWith(labelPrefix);
    }

    private Node newBlankNode() {
        return NodeFactory.createBlankNode(labelPrefix + blankNodes++);
    }

    private long rowBytes() {
        return 64L + 8L * columns.size();
    }

    private Batch batch(List<int[]> rows) {
        int[][] terms = new int[columns.size()][];
        Arrays.setAll(
                terms, column -> rows.stream().mapToInt(row -> row[column]).toArray());
        return new Batch(columns, terms, rows.size());
    }
}
