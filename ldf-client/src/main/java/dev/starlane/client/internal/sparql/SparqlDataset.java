package dev.starlane.client.internal.sparql;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.RemoteDataset;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.cost.Strategy;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.sparql.EndpointPatterns;
import dev.starlane.engine.internal.sparql.Evaluation;
import dev.starlane.engine.internal.sparql.Services;
import dev.starlane.engine.internal.sparql.SparqlText;
import dev.starlane.engine.internal.sparql.Templates;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.protocol.internal.ServiceResults;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBuilder;
import org.apache.jena.sparql.engine.binding.BindingFactory;

/** A SPARQL endpoint as a source. It has no versions, so what is known of it never ages. */
public final class SparqlDataset implements RemoteDataset {
    private final URI endpoint;

    /** Fails for a strategy that needs more than an endpoint. */
    public SparqlDataset(URI endpoint, Strategy strategy) {
        if (strategy != Strategy.AUTO && strategy != Strategy.SERVER) {
            throw Failures.badInput(
                    Transport.withoutQuery(endpoint) + " is a SPARQL endpoint, which does not offer the strategy "
                            + strategy.label() + "; use auto or server");
        }
        this.endpoint = endpoint;
    }

    @Override
    public boolean isFresh() {
        return true;
    }

    @Override
    public DatasetSource open(QueryContext context, Requests requests) {
        Services services = (name, query, deadline, solutions) -> {
            Reply reply = new SparqlProtocol(endpoint, requests).select(query);
            rowsOf(reply).forEachRemaining(solutions);
        };
        return EndpointPatterns.dataset(Transport.withoutQuery(endpoint), services, context);
    }

    /**
     * Has the endpoint answer a whole query, if that can be written down. The rows are like {@link Evaluation}'s; for ASK,
     * one row is true.
     */
    public Optional<Rows> answer(Query query, QueryContext context, Requests requests) {
        if (query.isConstructType()) {
            if (query.getConstructTemplate().containsRealQuad()) return Optional.empty();
            // Virtuoso says that its row limit has cut a table, but not that it has cut a graph.
            return answer(Templates.selection(query), context, requests)
                    .map(new Templates(query.getConstructTemplate().getTriples(), context)::triples);
        }
        return SparqlText.of(query)
                .map(text -> Rows.lazy(() -> send(query, text, context, new SparqlProtocol(endpoint, requests))));
    }

    private static Rows send(Query query, String text, QueryContext context, SparqlProtocol protocol) {
        try {
            if (query.isAskType()) return protocol.ask(text) ? Rows.of(Batch.unit()) : Rows.empty();
            if (query.isSelectType()) return batches(query.getProjectVars(), rowsOf(protocol.select(text)), context);
            List<Var> columns = Templates.SPO;
            return batches(
                    columns,
                    protocol.triples(text).stream()
                            .map(Quad::asTriple)
                            .distinct()
                            .map(triple -> BindingFactory.binding(
                                    columns.get(0),
                                    triple.getSubject(),
                                    columns.get(1),
                                    triple.getPredicate(),
                                    columns.get(2),
                                    triple.getObject()))
                            .iterator(),
                    context);
        } catch (Services.TooLarge e) {
            throw new StarlaneException(
                    e.failure().kind(), e.failure().getMessage() + "; ask for fewer rows with LIMIT", e);
        }
    }

    private static Iterator<Binding> rowsOf(Reply reply) {
        return ServiceResults.rows(SparqlProtocol.nameOf(reply), reply.headers(), reply.body());
    }

    private static Rows batches(List<Var> columns, Iterator<Binding> solutions, QueryContext context) {
        // An endpoint's labels, such as Virtuoso's nodeID://b1, need not be valid in any syntax.
        Map<Node, Node> blankNodes = new HashMap<>();
        UnaryOperator<Node> relabel = leaf -> leaf.isBlank()
                ? blankNodes.computeIfAbsent(leaf, absent -> NodeFactory.createBlankNode("b" + blankNodes.size()))
                : leaf;
        return context.terms().forgetting(() -> {
            List<Binding> rows = new ArrayList<>();
            while (rows.size() < context.sliceRows() && solutions.hasNext()) {
                BindingBuilder row = Binding.builder();
                solutions.next().forEach((variable, term) -> row.add(variable, TripleTerms.mapLeaves(term, relabel)));
                rows.add(row.build());
            }
            return rows.isEmpty() ? null : context.terms().batch(columns, rows);
        });
    }
}
