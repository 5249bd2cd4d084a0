package dev.starlane.client.internal.hydra;

import dev.starlane.hdt.internal.TripleTerms;
import java.net.URI;
import java.util.List;
import org.apache.jena.sparql.core.Quad;
import org.jspecify.annotations.Nullable;

/**
 * One page of a fragment.
 *
 * @param data with terms as the server wrote them, and not necessarily what was asked for
 * @param count the matches expected in the whole fragment; only a hint
 */
record FragmentPage(
        URI uri, List<Quad> data, long count, @Nullable URI next) {
    /** Whether a statement has a blank node instead of a skolem IRI. */
    static boolean isLocal(Quad statement) {
        return statement.getSubject().isBlank()
                || TripleTerms.hasBlankNode(statement.getObject())
                || statement.getGraph().isBlank();
    }

    /** Whether this is the same data again. Statements with blank nodes can look alike and still differ. */
    boolean repeats(List<Quad> earlier) {
        return data.equals(earlier) && !data.stream().allMatch(FragmentPage::isLocal);
    }

    /** The requests that reading the whole fragment is expected to take, if this is its first page. */
    long pages() {
        return next == null ? 1 : Math.max(2, (count + data.size() - 1) / Math.max(1, data.size()));
    }
}
