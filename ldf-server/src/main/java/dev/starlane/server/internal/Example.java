package dev.starlane.server.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.rdf.internal.QueryParser;
import java.net.URLEncoder;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** A query for visitors to try. */
public record Example(String title, String query) {
    /** The query as the value of a URL's parameter. */
    public String encoded() {
        return URLEncoder.encode(query, UTF_8);
    }

    /** The same with a PREFIX line for each prefix that it takes from the defaults, since an endpoint has none. */
    Example declaring(Prefixes defaults) {
        Map<String, String> known = Queries.parse(query, Queries.DEFAULT_BASE, () -> defaults)
                .getPrefixMapping()
                .getNsPrefixMap();
        Set<String> missing = new TreeSet<>(known.keySet());
        missing.removeAll(QueryParser.declaredPrefixes(query));
        var lines = new StringBuilder();
        missing.forEach(prefix -> lines.append("PREFIX " + prefix + ": <" + known.get(prefix) + ">\n"));
        return new Example(title, lines + query);
    }
}
