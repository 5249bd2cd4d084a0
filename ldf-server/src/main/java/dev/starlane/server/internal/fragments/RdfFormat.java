package dev.starlane.server.internal.fragments;

import dev.starlane.rdf.internal.Prefixes;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.LongConsumer;

/** The RDF syntaxes of a page, the best for a client without a preference first. */
public enum RdfFormat implements PageFormat {
    TRIG("application/trig", true),
    N_QUADS("application/n-quads", true),
    JSON_LD("application/ld+json", true),
    TURTLE("text/turtle", false),
    N_TRIPLES("application/n-triples", false);

    /** For a document of one graph. */
    public static final List<RdfFormat> TURTLE_FIRST = List.of(TURTLE, N_TRIPLES, JSON_LD, TRIG, N_QUADS);

    private final String mediaType;
    private final boolean hasGraphs;

    RdfFormat(String mediaType, boolean hasGraphs) {
        this.mediaType = mediaType;
        this.hasGraphs = hasGraphs;
    }

    @Override
    public String mediaType() {
        return mediaType;
    }

    @Override
    public boolean hasGraphs() {
        return hasGraphs;
    }

    @Override
    public ByteBuffer write(FragmentPage page, LongConsumer memory) {
        // SPF clients take each Turtle statement for one solution, and tell the controls by their full IRIs.
        boolean star = page.selector().kind() == Selector.Kind.SPF;
        var out =
                new StatementWriter(this, star ? Prefixes.NONE : page.dataset().prefixes(), memory);
        Controls.write(page, out);
        PublicTerms terms = page.terms();
        byte[][] before = {};
        byte[][] published = {};
        for (FragmentPage.Item item : page.items()) {
            out.graph(item.graph() == null ? null : terms.published(item.graph()));
            byte[][] stored = item.terms();
            if (published.length == 0) published = new byte[stored.length][];
            for (int i = 0; i < stored.length; i++) {
                if (before.length == 0 || before[i] != stored[i]) published[i] = terms.published(stored[i]);
            }
            for (int i = 1; i < stored.length; i += 2) out.triple(published[0], published[i], published[i + 1]);
            if (star) out.endStatement();
            before = stored;
        }
        return out.finish();
    }
}
