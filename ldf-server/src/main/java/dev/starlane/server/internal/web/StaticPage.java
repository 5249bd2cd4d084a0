package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.protocol.internal.FrontPage;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.server.internal.Metadata;
import dev.starlane.store.internal.Store;
import java.util.Base64;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** A dataset's page for a static export. It has its style and script within it, so it asks nothing of the host. */
public final class StaticPage {
    /** Every client fetches this page for its descriptor, so the lists are shorter than a server's. */
    private static final int MOST_LISTED = 50;

    /** The export does not know where it will be hosted. The quote would end the shell's argument. */
    private static final String SCRIPT = "for (const url of document.querySelectorAll('.url')) url.textContent = "
            + "location.origin + location.pathname.replace(/index\\.html$/, '').replaceAll(\"'\", '%27');";

    record Download(String path, String format, String size) {}

    record Export(
            Overview overview, String version, @Nullable Download download, boolean graphs, String markup) {}

    record Inline(String style, String styleHash, String script, String scriptHash, String icon) {}

    private StaticPage() {}

    /** Fails if one of the publisher's examples is no query. {@code downloadBytes} bounds the file of all statements. */
    public static FrontPage of(Store store, Metadata metadata, long downloadBytes) {
        metadata.checkExamples(store);
        Prefixes prefixes = metadata.prefixesFor(store);
        return new FrontPage(
                prefixes.declared(),
                downloadBytes,
                (version, dump) -> render(store, metadata, prefixes, version, dump));
    }

    private static String render(
            Store store, Metadata metadata, Prefixes prefixes, String version, FrontPage.@Nullable Dump dump) {
        Overview overview = Overview.of(store, metadata, prefixes);
        boolean graphs = store.graphCount() > 1;
        var markup = new DatasetMarkup(metadata, store, version, "./");
        Download download = null;
        if (dump != null) {
            markup.download(dump.path(), (graphs ? "application/n-quads" : "application/n-triples") + "+gzip");
            download =
                    new Download(dump.path(), graphs ? "N-Quads" : "N-Triples", Figures.bytes((double) dump.bytes()));
        }
        return new String(
                Templates.render(
                        "export",
                        inline(),
                        DatasetPage.of(
                                store,
                                overview,
                                metadata,
                                prefixes,
                                (role, term, graph) -> unlinked(term, prefixes),
                                MOST_LISTED),
                        new Export(overview, version, download, graphs, markup.toScript())),
                UTF_8);
    }

    private static Term unlinked(Node term, Prefixes prefixes) {
        if (!term.isURI()) return Term.plain(Terms.text(term));
        Names.Split name = Names.of(term.getURI(), prefixes);
        return new Term("iri", name.lead(), name.text(), "", null);
    }

    private static Inline inline() {
        var assets = new Assets();
        // A browser hashes the text with its line ends normalised.
        String style = new String(assets.named("site.css").bytes(), UTF_8).replace("\r\n", "\n");
        return new Inline(
                style,
                hash(style),
                SCRIPT,
                hash(SCRIPT),
                Base64.getEncoder().encodeToString(assets.named("icon.svg").bytes()));
    }

    private static String hash(String text) {
        return "sha256-" + Base64.getEncoder().encodeToString(Digests.sha256().digest(text.getBytes(UTF_8)));
    }
}
