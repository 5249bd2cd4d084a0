package dev.starlane.client.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.http.Traffic;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.TermSpace;
import dev.starlane.engine.internal.Trace;
import dev.starlane.engine.internal.expression.QueryWarnings;
import dev.starlane.engine.internal.plan.Explanation;
import dev.starlane.engine.internal.sparql.Evaluation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.apache.jena.query.Query;
import org.jspecify.annotations.Nullable;

/** Runs one query, hands out its rows one at a time, and makes sure that a failure stays a failure. */
public final class Execution {
    private static final int MAX_RESTARTS = 2;

    private final Query query;
    private final Session session;
    private final Traffic traffic = new Traffic();
    private @Nullable Deadline deadline;
    private @Nullable QueryContext context;
    private @Nullable Evaluation evaluation;
    private boolean delegated;
    private boolean stopped;
    private long startNanos;
    private long endNanos;

    /** Turns one row into what the caller sees. */
    public interface Decoder<T> {
        T decode(Batch batch, int row, TermSpace terms);
    }

    public Execution(Query query, Session session) {
        this.query = query;
        this.session = session;
    }

    /** Starts the clock. The work begins when the first row is asked for. */
    public synchronized <T> Iterator<T> start(Function<Evaluation, Rows> form, Decoder<T> decoder) {
        if (deadline != null) throw new IllegalStateException("a query run can be started only once");
        startNanos = System.nanoTime();
        deadline = session.startDeadline();
        if (stopped) stop();
        return new Results<>(deadline, form, decoder);
    }

    public synchronized void stop() {
        stopped = true;
        if (deadline == null) return;
        deadline.cancel();
        if (endNanos == 0) endNanos = System.nanoTime();
    }

    public List<Trace.Entry> trace() {
        return context == null ? List.of() : context.trace().entries();
    }

    /** The lines of the plan's tree. */
    public List<String> plan() {
        if (delegated) return List.of("all at the SPARQL endpoint");
        return context == null ? List.of() : Explanation.lines(context.trace(), query.getPrefixMapping());
    }

    /** What the query uses in vain, and why it may have found nothing. */
    public List<String> warnings() {
        // An endpoint may well have the functions that this engine lacks.
        if (delegated) return List.of();
        List<String> warnings = new ArrayList<>(QueryWarnings.of(query));
        if (evaluation != null && evaluation.foundOnlyAnEmptyDefaultGraph()) {
            warnings.add(QueryWarnings.emptyDefaultGraph("use --union-default-graph (in Java, unionDefaultGraph)"));
        }
        return List.copyOf(warnings);
    }

    public Traffic traffic() {
        return traffic;
    }

    public synchronized Duration elapsed() {
        return deadline == null
                ? Duration.ZERO
                : Duration.ofNanos((endNanos == 0 ? System.nanoTime() : endNanos) - startNanos);
    }

    private final class Results<T> implements Iterator<T> {
        private final Deadline clock;
        private final Function<Evaluation, Rows> form;
        private final Decoder<T> decoder;
        private @Nullable Rows rows;
        private @Nullable Batch batch;
        private @Nullable RuntimeException failure;
        private boolean ended;
        private int row;

        Results(Deadline clock, Function<Evaluation, Rows> form, Decoder<T> decoder) {
            this.clock = clock;
            this.form = form;
            this.decoder = decoder;
        }

        @Override
        public boolean hasNext() {
            if (failure != null) throw failure;
            if (ended) return false;
            try {
                clock.check();
                if (batch != null && row < batch.size()) return true;
                batch = rows == null ? first() : rows.next();
            } catch (RuntimeException e) {
                // Operators are in no state to go on, and must not be mistaken for having ended.
                failure = e;
                stop();
                throw e;
            }
            row = 0;
            ended = batch == null;
            if (ended) stop();
            return !ended;
        }

        /** Until a row has been handed out, a query that meets a new version of a dataset can simply begin again. */
        private @Nullable Batch first() {
            for (int restarts = 0; ; restarts++) {
                try {
                    QueryContext fresh = session.startContext(clock, traffic);
                    context = fresh;
                    rows = session.delegate(query, fresh, traffic).orElse(null);
                    delegated = rows != null;
                    if (rows != null) return rows.next();
                    evaluation = new Evaluation(
                            query,
                            session.open(fresh, traffic),
                            session.settings().unionDefaultGraph,
                            session.services(traffic),
                            fresh);
                    rows = form.apply(evaluation);
                    return rows.next();
                } catch (StarlaneException e) {
                    if (e.kind() != StarlaneException.Kind.VERSION_CHANGED || restarts == MAX_RESTARTS) throw e;
                }
            }
        }

        @Override
        public T next() {
            if ((batch == null || row == batch.size() || failure != null) && !hasNext()) {
                throw new NoSuchElementException();
            }
            return decoder.decode(
                    requireNonNull(batch), row++, requireNonNull(context).terms());
        }
    }
}
