package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.Deadline;
import java.util.function.Consumer;
import org.apache.jena.sparql.engine.binding.Binding;

/** Answers the SELECT queries that SERVICE clauses send to other endpoints. */
public interface Services {
    /**
     * Runs a query and hands over every solution, or throws: {@code REFUSED} if the endpoint may not be asked, which
     * SILENT does not hide. Blank nodes must be fresh ones.
     */
    void select(String endpoint, String query, Deadline deadline, Consumer<Binding> solutions);
}
