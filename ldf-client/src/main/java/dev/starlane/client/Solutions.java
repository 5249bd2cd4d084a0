package dev.starlane.client;

import java.util.Iterator;
import java.util.List;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.exec.RowSet;

/** The rows of a SELECT query, as a stream for one thread. Jena's result writers take it as it is. */
public final class Solutions implements RowSet, AutoCloseable {
    private final List<Var> variables;
    private final Iterator<Binding> rows;
    private final QueryRun run;
    private long rowNumber;

    Solutions(List<Var> variables, Iterator<Binding> rows, QueryRun run) {
        this.variables = List.copyOf(variables);
        this.rows = rows;
        this.run = run;
    }

    @Override
    public boolean hasNext() {
        return rows.hasNext();
    }

    @Override
    public Binding next() {
        Binding row = rows.next();
        rowNumber++;
        return row;
    }

    @Override
    public List<Var> getResultVars() {
        return variables;
    }

    @Override
    public long getRowNumber() {
        return rowNumber;
    }

    /** Stops the query, if it has not ended. */
    @Override
    public void close() {
        run.close();
    }
}
