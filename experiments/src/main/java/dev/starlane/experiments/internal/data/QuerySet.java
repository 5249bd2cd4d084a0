package dev.starlane.experiments.internal.data;

import dev.starlane.hdt.internal.Failures;
import java.util.List;

/** A workload: queries that one client runs in order. */
public record QuerySet(String name, List<BenchQuery> queries) {
    public QuerySet {
        queries = List.copyOf(queries);
        if (queries.isEmpty()) throw Failures.badInput("The workload " + name + " has no queries");
    }

    public QuerySet first(int count) {
        return count >= queries.size() ? this : new QuerySet(name + " first " + count, queries.subList(0, count));
    }
}
