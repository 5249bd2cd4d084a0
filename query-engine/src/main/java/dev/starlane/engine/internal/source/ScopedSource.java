package dev.starlane.engine.internal.source;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.TermSpace;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.hdt.internal.TripleTerms;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;

/** Shows a graph with a prefix on its blank node labels, so that they meet no other source's. */
record ScopedSource(GraphSource graph, String prefix, TermSpace terms) implements GraphSource {
    static DatasetSource dataset(DatasetSource dataset, String prefix, QueryContext context) {
        return graphsOf(dataset, prefix, context)
                .withTripleTerms(
                        () -> dataset.tripleTerms().map(table -> new ScopedSource(table, prefix, context.terms())));
    }

    private static DatasetSource graphsOf(DatasetSource dataset, String prefix, QueryContext context) {
        TermSpace terms = context.terms();
        var defaultGraph = new ScopedSource(dataset.defaultGraph(), prefix, terms);
        Optional<GraphSource> quads = dataset.quads();
        if (quads.isPresent()) {
            return new QuadDataset(defaultGraph, new ScopedSource(quads.get(), prefix, context.terms()), context);
        }
        Set<Node> names = dataset.graphNames().stream()
                .map(defaultGraph::outward)
                .collect(Collectors.toCollection(LinkedHashSet::new));
        return DatasetSource.of(
                defaultGraph,
                names,
                name -> new ScopedSource(dataset.namedGraph(defaultGraph.inward(name)), prefix, terms));
    }

    @Override
    public Rows match(Subplan subplan, Batch keys) {
        Subplan inner = subplan.with(subplan.match().mapping(this::inward));
        return graph.match(inner, keys.translate(variable -> true, id -> renamed(id, this::inward)))
                .map(batch -> batch.translate(
                        variable -> !HiddenVariables.isTag(variable), id -> renamed(id, this::outward)));
    }

    @Override
    public long estimate(Triple pattern) {
        return graph.estimate(inward(pattern));
    }

    @Override
    public boolean isKnownEmpty() {
        return graph.isKnownEmpty();
    }

    private int renamed(int id, UnaryOperator<Node> rename) {
        return terms.hasBlankNode(id) ? terms.id(rename.apply(terms.node(id))) : id;
    }

    private Node outward(Node node) {
        if (node.isTripleTerm()) return TripleTerms.mapLeaves(node, this::outward);
        return node.isBlank() ? NodeFactory.createBlankNode(prefix + node.getBlankNodeLabel()) : node;
    }

    private Triple inward(Triple pattern) {
        return Triple.create(inward(pattern.getSubject()), inward(pattern.getPredicate()), inward(pattern.getObject()));
    }

    /** Another source's blank node gets a label with a space, which no syntax can give a node of this one. */
    private Node inward(Node node) {
        if (node.isTripleTerm()) return TripleTerms.mapLeaves(node, this::inward);
        if (!node.isBlank()) return node;
        String label = node.getBlankNodeLabel();
        return NodeFactory.createBlankNode(
                label.startsWith(prefix) ? label.substring(prefix.length()) : "foreign " + label);
    }
}
