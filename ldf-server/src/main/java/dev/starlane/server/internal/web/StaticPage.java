package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.Digests;
import dev.starlane.protocol.internal.FrontPage;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.server.internal.Metadata;
import dev.starlane.store.internal.Store;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A dataset's page for a static export. It has its style and script within it, so it asks nothing of the host. */
public final class StaticPage {
    /** Every client fetches this page for its descriptor, so the lists are shorter than a server's. */
    private static final int MOST_LISTED = 50;

    /** {@code whole} is the path of the only part, or null if there are several. */
    record Download(
            String name,
            String format,
            String size,
            @Nullable String whole,
            List<Part> parts) {}

    record Part(int number, String path) {}

    record Export(
            Overview overview, String version, @Nullable Download download, boolean graphs, String markup) {}

    record Inline(String style, String styleHash, String script, String scriptHash, String icon) {}

    private StaticPage() {}

    /** Fails if one of the publisher's examples is no query. {@code downloadBytes} bounds the dump that the page offers. */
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
            List<String> parts = dump.parts();
            parts.forEach(part ->
                    markup.download(part, (graphs ? "application/n-quads" : "application/n-triples") + "+gzip"));
            download = new Download(
                    "data" + dump.extension(),
                    graphs ? "N-Quads" : "N-Triples",
                    Figures.bytes((double) dump.bytes()),
                    parts.size() == 1 ? parts.get(0) : null,
                    IntStream.range(0, parts.size())
                            .mapToObj(i -> new Part(i + 1, parts.get(i)))
                            .toList());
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
                                (role, term, graph) -> Term.of(term, null, prefixes),
                                MOST_LISTED),
                        new Export(overview, version, download, graphs, markup.toScript())),
                UTF_8);
    }

    private static Inline inline() {
        var assets = new Assets();
        String style = text(assets.named("site.css"));
        String script = text(assets.named("export.js"));
        return new Inline(
                style,
                hash(style),
                script,
                hash(script),
                Base64.getEncoder().encodeToString(assets.named("icon.svg").bytes()));
    }

    /** A browser hashes the text with its line ends normalised. */
    private static String text(Assets.Asset asset) {
        return new String(asset.bytes(), UTF_8).replace("\r\n", "\n");
    }

    private static String hash(String text) {
        return "sha256-" + Base64.getEncoder().encodeToString(Digests.sha256().digest(text.getBytes(UTF_8)));
    }
}
