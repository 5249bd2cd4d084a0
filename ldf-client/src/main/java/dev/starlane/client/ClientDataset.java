package dev.starlane.client;

import java.util.Iterator;
import java.util.function.Function;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.apache.jena.sparql.core.DatasetGraphBaseFind;
import org.apache.jena.sparql.core.GraphView;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Substitute;
import org.apache.jena.sparql.core.TransactionalNotSupportedMixin;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.syntax.ElementGroup;
import org.apache.jena.sparql.syntax.ElementNamedGraph;
import org.jspecify.annotations.Nullable;

/** A client's sources as a read-only Jena dataset, in which each {@code find} is a query. */
final class ClientDataset extends DatasetGraphBaseFind implements TransactionalNotSupportedMixin {
    private static final Var GRAPH = Var.alloc("g");
    private static final Var SUBJECT = Var.alloc("s");
    private static final Var PREDICATE = Var.alloc("p");
    private static final Var OBJECT = Var.alloc("o");

    private final StarlaneClient client;

    ClientDataset(StarlaneClient client) {
        this.client = client;
    }

    @Override
    protected Iterator<Quad> findInDftGraph(Node subject, Node predicate, Node object) {
        return findInSpecificNamedGraph(Quad.defaultGraphIRI, subject, predicate, object);
    }

    @Override
    protected Iterator<Quad> findInAnyNamedGraphs(Node subject, Node predicate, Node object) {
        return findInSpecificNamedGraph(GRAPH, subject, predicate, object);
    }

    @Override
    protected Iterator<Quad> findInSpecificNamedGraph(Node graph, Node subject, Node predicate, Node object) {
        Triple pattern = Triple.create(orElse(subject, SUBJECT), orElse(predicate, PREDICATE), orElse(object, OBJECT));
        var group = new ElementGroup();
        group.addTriplePattern(pattern);
        return select(
                Quad.isDefaultGraph(graph) ? group : new ElementNamedGraph(graph, group),
                row -> Substitute.substitute(Quad.create(graph, pattern), row));
    }

    private static Node orElse(@Nullable Node term, Var variable) {
        return term != null && term.isConcrete() ? term : variable;
    }

    @Override
    public Iterator<Node> listGraphNodes() {
        return select(new ElementNamedGraph(GRAPH, new ElementGroup()), row -> row.get(GRAPH));
    }

    private <T> Iterator<T> select(Element pattern, Function<Binding, T> result) {
        var query = new Query();
        query.setQuerySelectType();
        query.setQueryResultStar(true);
        query.setQueryPattern(pattern);
        Solutions rows = client.prepare(query).select();
        return Iter.onClose(Iter.map(rows, result), rows::close);
    }

    @Override
    public Graph getDefaultGraph() {
        return GraphView.createDefaultGraph(this);
    }

    @Override
    public Graph getGraph(Node name) {
        return GraphView.createNamedGraph(this, name);
    }

    @Override
    public long size() {
        return Iter.count(listGraphNodes());
    }

    @Override
    public PrefixMap prefixes() {
        return PrefixMapFactory.emptyPrefixMap();
    }

    @Override
    public void add(Quad quad) {
        throw readOnly();
    }

    @Override
    public void delete(Quad quad) {
        throw readOnly();
    }

    @Override
    public void addGraph(Node name, Graph graph) {
        throw readOnly();
    }

    @Override
    public void removeGraph(Node name) {
        throw readOnly();
    }

    private static UnsupportedOperationException readOnly() {
        return new UnsupportedOperationException("A Starlane client's dataset is read-only");
    }

    @Override
    public boolean supportsTransactions() {
        return false;
    }

    @Override
    public boolean supportsTransactionAbort() {
        return false;
    }
}
