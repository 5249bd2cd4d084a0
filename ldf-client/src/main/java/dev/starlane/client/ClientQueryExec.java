package dev.starlane.client;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.util.Iterator;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.atlas.json.JsonArray;
import org.apache.jena.atlas.json.JsonObject;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.sparql.util.Context;

/** A {@link QueryRun} as Jena's {@link QueryExec}. */
final class ClientQueryExec implements QueryExec {
    private final QueryRun run;
    private final DatasetGraph dataset;
    private final Context context = new Context();
    private boolean closed;

    ClientQueryExec(QueryRun run, DatasetGraph dataset) {
        this.run = run;
        this.dataset = dataset;
    }

    @Override
    public DatasetGraph getDataset() {
        return dataset;
    }

    @Override
    public Context getContext() {
        return context;
    }

    @Override
    public Query getQuery() {
        return run.query();
    }

    @Override
    public String getQueryString() {
        return run.query().toString();
    }

    @Override
    public RowSet select() {
        return run.select();
    }

    @Override
    public boolean ask() {
        return run.ask();
    }

    @Override
    public Graph construct(Graph graph) {
        run.triples().forEachRemaining(graph::add);
        graph.getPrefixMapping().withDefaultMappings(run.query().getPrefixMapping());
        return graph;
    }

    @Override
    public Iterator<Triple> constructTriples() {
        return run.triples();
    }

    @Override
    public Iterator<Quad> constructQuads() {
        return Iter.map(run.triples(), triple -> Quad.create(Quad.defaultGraphIRI, triple));
    }

    @Override
    public DatasetGraph constructDataset(DatasetGraph target) {
        construct(target.getDefaultGraph());
        return target;
    }

    @Override
    public Graph describe(Graph graph) {
        return construct(graph);
    }

    @Override
    public Iterator<Triple> describeTriples() {
        return run.triples();
    }

    @Override
    public JsonArray execJson() {
        throw notSparql();
    }

    @Override
    public Iterator<JsonObject> execJsonItems() {
        throw notSparql();
    }

    private static StarlaneException notSparql() {
        return Failures.badInput("JSON queries are not part of SPARQL 1.1");
    }

    @Override
    public void abort() {
        run.cancel();
    }

    @Override
    public void close() {
        closed = true;
        run.close();
    }

    @Override
    public boolean isClosed() {
        return closed;
    }
}
