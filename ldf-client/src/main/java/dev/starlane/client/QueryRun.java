package dev.starlane.client;

import dev.starlane.client.internal.Execution;
import dev.starlane.client.internal.Session;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.sparql.Evaluation;
import dev.starlane.engine.internal.sparql.Templates;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.Failures;
import java.util.List;
import org.apache.jena.query.Query;

/**
 * One run of one query. Call one of {@link #select}, {@link #ask} and {@link #triples}, once. Only {@link #cancel} and
 * {@link #bytesReceived} may be called from another thread.
 */
public final class QueryRun implements AutoCloseable {
    private final Query query;
    private final Execution execution;

    QueryRun(Query query, Session session) {
        this.query = query;
        this.execution = new Execution(query, session);
    }

    /** Returns the parsed query. */
    public Query query() {
        return query;
    }

    /** Starts a SELECT query. Closing the result closes this run. */
    public Solutions select() {
        require(query.isSelectType(), "SELECT");
        return new Solutions(
                query.getProjectVars(),
                execution.start(Evaluation::select, (batch, row, terms) -> terms.binding(batch, row)),
                this);
    }

    /** Runs an ASK query to its end. */
    public boolean ask() {
        require(query.isAskType(), "ASK");
        try {
            return execution
                    .start(
                            evaluation -> evaluation.ask() ? Rows.of(Batch.unit()) : Rows.empty(),
                            (batch, row, terms) -> true)
                    .hasNext();
        } finally {
            close();
        }
    }

    /** Starts a CONSTRUCT or DESCRIBE query. Closing the result closes this run. */
    public Triples triples() {
        require(query.isConstructType() || query.isDescribeType(), "CONSTRUCT or DESCRIBE");
        return new Triples(execution.start(Evaluation::triples, Templates::triple), this);
    }

    /** Stops the work and the requests under way. Reading on then fails as {@code CANCELLED}. */
    public void cancel() {
        execution.stop();
    }

    /** Returns the bytes of response bodies so far, for showing progress. */
    public long bytesReceived() {
        return execution.traffic().bytesReceived().get();
    }

    /** Returns what the run has done so far. It stays available after closing. */
    public QueryReport report() {
        List<QueryReport.Star> stars = execution.trace().stream()
                .map(entry -> new QueryReport.Star(
                        entry.step().star().patterns(),
                        entry.step().site().label(),
                        entry.step().partitions().stream()
                                .map(PartitionKey::name)
                                .toList(),
                        entry.step().reason(),
                        entry.estimatedRows(),
                        entry.actualRows()))
                .toList();
        return new QueryReport(execution.plan(), stars, execution.traffic(), execution.elapsed(), execution.warnings());
    }

    /** Stops whatever is still running. */
    @Override
    public void close() {
        execution.stop();
    }

    private void require(boolean matches, String form) {
        if (!matches) throw Failures.badInput("Expected a " + form + " query, but this is " + query.queryType());
    }
}
