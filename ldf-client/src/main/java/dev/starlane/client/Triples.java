package dev.starlane.client;

import java.util.Iterator;
import org.apache.jena.graph.Triple;

/** The distinct triples of a CONSTRUCT or DESCRIBE query, as a stream for one thread. */
public final class Triples implements Iterator<Triple>, AutoCloseable {
    private final Iterator<Triple> stream;
    private final QueryRun run;

    Triples(Iterator<Triple> stream, QueryRun run) {
        this.stream = stream;
        this.run = run;
    }

    @Override
    public boolean hasNext() {
        return stream.hasNext();
    }

    @Override
    public Triple next() {
        return stream.next();
    }

    /** Stops the query, if it has not ended. */
    @Override
    public void close() {
        run.close();
    }
}
