package dev.starlane.server.internal.fragments;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.web.Languages;
import dev.starlane.store.internal.Store;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One selected page, for any {@link PageFormat} to write.
 *
 * @param root the server's URL as the client sees it, ending in a slash
 * @param count the items on all pages, which is an estimate unless {@code isCounted}
 * @param terms gives the form in which a stored term goes on a page, or into a link
 */
public record FragmentPage(
        String root,
        Dataset dataset,
        Store store,
        Selector selector,
        long count,
        boolean isCounted,
        int itemsPerPage,
        List<Item> items,
        Links links,
        PublicTerms terms,
        Languages languages) {
    /**
     * A matching triple, or one solution of a star, in stored {@link Terms}.
     *
     * @param terms the subject, then each predicate and object
     * @param graph null for the default graph
     */
    public record Item(byte[][] terms, byte @Nullable [] graph) {}

    /**
     * Absolute URLs.
     *
     * @param self exactly the URL that was asked for
     * @param fragment the same without its paging parameters, which is also the first page
     */
    public record Links(
            String self,
            String fragment,
            @Nullable String previous,
            @Nullable String next) {}

    public String datasetUrl() {
        return root + dataset.pathSegment();
    }
}
