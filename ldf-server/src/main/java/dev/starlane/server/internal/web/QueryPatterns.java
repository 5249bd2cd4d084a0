package dev.starlane.server.internal.web;

import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.Query;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.OpVisitor;
import org.apache.jena.sparql.algebra.OpVisitorBase;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpGraph;
import org.apache.jena.sparql.algebra.op.OpPath;
import org.apache.jena.sparql.algebra.op.OpService;
import org.apache.jena.sparql.algebra.walker.Walker;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.ExprVisitorBase;
import org.jspecify.annotations.Nullable;

/** Finds a query's basic graph patterns, in the form that the plan endpoint takes. */
final class QueryPatterns extends OpVisitorBase {
    private final Store store;
    private final Query query;
    private final Deque<Op> enclosing = new ArrayDeque<>();
    private final List<Part> parts = new ArrayList<>();

    /**
     * One part of a query.
     *
     * @param bgp null if the part has no plan here, for the reason in the note
     */
    record Part(@Nullable String bgp, int graph, String note) {
        static Part unplanned(String note) {
            return new Part(null, 0, note);
        }
    }

    private QueryPatterns(Store store, Query query) {
        this.store = store;
        this.query = query;
    }

    static List<Part> of(Query query, Store store) {
        var found = new QueryPatterns(store, query);
        Walker.walk(
                Algebra.compile(query),
                found,
                new ExprVisitorBase(),
                onScope(found.enclosing::push),
                onScope(op -> found.enclosing.pop()));
        return found.parts;
    }

    private static OpVisitor onScope(Consumer<Op> action) {
        return new OpVisitorBase() {
            @Override
            public void visit(OpGraph graph) {
                action.accept(graph);
            }

            @Override
            public void visit(OpService service) {
                action.accept(service);
            }
        };
    }

    @Override
    public void visit(OpPath path) {
        parts.add(Part.unplanned("The property path "
                + path.getTriplePath().getPath().toString(query) + " is planned as the query runs."));
    }

    @Override
    public void visit(OpBGP bgp) {
        if (bgp.getPattern().isEmpty()) return;
        if (enclosing.stream().anyMatch(OpService.class::isInstance)) {
            parts.add(Part.unplanned("A pattern under SERVICE runs at that endpoint."));
            return;
        }
        if (bgp.getPattern().getList().stream().anyMatch(Queries::looksInsideTripleTerm)) {
            parts.add(Part.unplanned("A pattern with variables inside a triple term is planned as the query runs."));
            return;
        }

        List<StoredGraph> graphs = activeTables();
        if (graphs.isEmpty()) {
            parts.add(Part.unplanned("A pattern is in a graph that this dataset does not have."));
            return;
        }
        StoredGraph largest = Collections.max(
                graphs, Comparator.comparingInt(graph -> graph.triples().tripleCount()));
        String text = bgp.getPattern().getList().stream()
                .map(each -> written(each.getSubject()) + " " + written(each.getPredicate()) + " "
                        + written(each.getObject()))
                .collect(Collectors.joining(" .\n"));
        String where = largest.name() != null
                ? "In the graph " + NodeFmtLib.strNT(largest.name())
                : largest.triples().hasGraphColumn() ? "In the table of all named graphs" : "";
        parts.add(new Part(
                text, largest.index(), graphs.size() > 1 ? where + ", the largest of " + graphs.size() : where));
    }

    private List<StoredGraph> activeTables() {
        Stream<Node> names;
        if (enclosing.peek() instanceof OpGraph scope) {
            Node graph = scope.getNode();
            if (query.hasDatasetDescription()) {
                names = query.getNamedGraphURIs().stream()
                        .map(NodeFactory::createURI)
                        .filter(name -> graph.isVariable() || graph.equals(name));
            } else if (graph.isVariable()) {
                return store.tablesOfNamedGraphs();
            } else {
                names = Stream.of(graph);
            }
        } else if (query.hasDatasetDescription()) {
            names = query.getGraphURIs().stream().map(NodeFactory::createURI);
        } else {
            return List.of(store.defaultGraph());
        }
        return names.mapToInt(store::indexOf)
                .filter(number -> number > 0)
                .map(number -> store.tableOf(number).index())
                .distinct()
                .mapToObj(number -> store.graph(number).orElseThrow())
                .toList();
    }

    /** The parser has turned blank nodes into variables with names that it would not read. */
    private static String written(Node node) {
        return Var.isBlankNodeVar(node) ? "_:b" + node.getName().substring(1) : NodeFmtLib.strNT(node);
    }
}
