package dev.starlane.engine.internal.sparql;

import dev.starlane.cost.internal.Star;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.KeyTable;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.source.MergedSource;
import dev.starlane.hdt.internal.Failures;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.core.Var;

/** Evaluates the four forms of query over a dataset. Nothing is asked of a source before the first row is read. */
public final class Evaluation {
    private final Query query;
    private final QueryContext context;
    private final DatasetSource dataset;
    private final PatternCompiler compiler;

    /** FROM and FROM NAMED choose among the graphs of {@code whole}; one that it lacks is empty. */
    public Evaluation(Query query, DatasetSource whole, Services services, QueryContext context) {
        this.query = query;
        this.context = context;
        this.dataset = query.hasDatasetDescription() ? described(query, whole, context) : whole;
        this.compiler = new PatternCompiler(query, dataset, services, context);
    }

    private static DatasetSource described(Query query, DatasetSource whole, QueryContext context) {
        Function<Node, GraphSource> graph =
                name -> whole.graphNames().contains(name) ? whole.namedGraph(name) : GraphSource.EMPTY;
        List<GraphSource> merged = query.getGraphURIs().stream()
                .distinct()
                .map(NodeFactory::createURI)
                .map(graph)
                .toList();
        Set<Node> named = query.getNamedGraphURIs().stream()
                .map(NodeFactory::createURI)
                .collect(Collectors.toCollection(LinkedHashSet::new));
        return DatasetSource.of(MergedSource.of(merged, context), named, graph);
    }

    /** The solutions of a SELECT query, each batch with exactly its projected variables. */
    public Rows select() {
        return solutions(query.getProjectVars(), Scope.NO_LIMIT);
    }

    public boolean ask() {
        return solutions(List.of(), 1).next() != null;
    }

    /** The distinct triples of a CONSTRUCT or DESCRIBE query, each batch with the columns of {@link Templates#SPO}. */
    public Rows triples() {
        Rows triples;
        if (query.isDescribeType()) {
            triples = new Descriptions(dataset, context)
                    .of(query.getResultURIs(), query.getQueryPattern() == null ? Rows.empty() : select());
        } else {
            if (query.getConstructTemplate().containsRealQuad()) {
                throw Failures.badInput("CONSTRUCT with GRAPH is not part of SPARQL 1.1");
            }
            List<Triple> template = query.getConstructTemplate().getTriples();
            triples = new Templates(template, context)
                    .instantiate(solutions(List.copyOf(Star.variablesOf(template)), Scope.NO_LIMIT));
        }
        var seen = new KeyTable(Templates.SPO.size());
        MemoryBudget.Account memory = context.memory().account("its distinct triples");
        return triples.map(batch -> {
            memory.set(seen.bytes());
            return seen.addNew(batch);
        });
    }

    private Rows solutions(List<Var> variables, long limit) {
        Rows rows = Rows.lazy(() -> compiler.compile(
                                Algebra.compile(query), Scope.root(dataset.defaultGraph(), variables, limit))
                        .join(Rows.of(Batch.unit())))
                .map(batch -> batch.project(variables));
        return () -> {
            context.deadline().check();
            try {
                return rows.next();
            } catch (StackOverflowError e) {
                throw Queries.tooDeep();
            }
        };
    }
}
