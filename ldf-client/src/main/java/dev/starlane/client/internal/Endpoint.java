package dev.starlane.client.internal;

import dev.starlane.client.internal.http.Traffic;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.store.internal.Store;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.jena.query.Query;

/** One of a client's sources. Shared by all its queries. */
public interface Endpoint {
    /** The dataset as one query sees it: one version throughout. */
    DatasetSource open(QueryContext context, Traffic traffic);

    /** The prefixes that the data and its publisher declare, if this kind of source tells them. */
    default Map<String, String> prefixes(Deadline deadline, Traffic traffic) {
        return Map.of();
    }

    /** The prefixes of several sources. Of two that declare the same one, the first wins. */
    static Map<String, String> prefixesOf(List<Endpoint> endpoints, Deadline deadline, Traffic traffic) {
        Map<String, String> all = new LinkedHashMap<>();
        endpoints.forEach(endpoint -> endpoint.prefixes(deadline, traffic).forEach(all::putIfAbsent));
        return Prefixes.NONE.with(all).asMap();
    }
    /** The store on this machine that has the whole dataset, if there is one. */
    default Optional<Store> localStore(Deadline deadline, Traffic traffic) {
        return Optional.empty();
    }

    /** The answer to a whole query, if this source evaluates SPARQL itself. */
    default Optional<Rows> answer(Query query, QueryContext context, Traffic traffic) {
        return Optional.empty();
    }
}
