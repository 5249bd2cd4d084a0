package dev.starlane.server.internal.web;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.starlane.family.internal.Catalog;
import dev.starlane.server.internal.Parameters;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.server.internal.WorkQueue;
import dev.starlane.server.internal.fragments.FragmentPage;
import dev.starlane.server.internal.fragments.PageFormat;
import dev.starlane.server.internal.fragments.Selector;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import jakarta.ws.rs.core.MediaType;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.graph.Node;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/** A fragment as a web page. The one without parameters is also the dataset's own page. */
public final class HtmlFormat implements PageFormat {
    /** A term is on a page as text and as a link, escaped, and the page is copied as it is written. */
    private static final int PAGE_BYTES_PER_TERM_BYTE = 24;

    private final Cache<Store, Overview> overviews =
            Caffeine.newBuilder().weakKeys().build();
    private final ServerSettings settings;
    private final WorkQueue queue;

    record Ranking(String id, String heading, String unit, List<Figures.Bar> bars) {}

    record About(
            List<Figures.Tile> tiles,
            @Nullable Term largest,
            @Nullable String namedGraphs,
            boolean emptyDefault,
            List<Ranking> rankings,
            String url,
            String version,
            boolean sparql) {}

    public HtmlFormat(ServerSettings settings, WorkQueue queue) {
        this.settings = settings;
        this.queue = queue;
    }

    @Override
    public String mediaType() {
        return MediaType.TEXT_HTML;
    }

    @Override
    public boolean hasGraphs() {
        return true;
    }

    @Override
    public ByteBuffer write(FragmentPage page, LongConsumer memory) {
        memory.accept(PAGE_BYTES_PER_TERM_BYTE
                * page.items().stream()
                        .flatMap(item -> Stream.of(item.terms()))
                        .mapToLong(term -> term.length)
                        .sum());
        String self = page.links().self();
        var frame = new Frame(
                StringUtils.substringBefore(self, '?').endsWith("/") ? Frame.ABOVE : Frame.BESIDE, page.dataset());
        var links = new TermLinks(frame, page.terms());
        var asked = new Parameters(StringUtils.substringAfter(self, '?'));
        Overview overview = overview(page.store());
        Map<String, Object> parts = Map.of(
                "overview", overview,
                "forms", Forms.of(page.selector(), asked, links, page.store().graphCount() > 1),
                "matches", Matches.of(page, links));
        return ByteBuffer.wrap(
                self.contains("?")
                        ? Templates.render("fragment", frame, parts)
                        : Templates.render("dataset", frame, parts, about(page, overview, links)));
    }

    Overview overview(Store store) {
        return overviews.get(store, key -> queue.run(() -> Overview.of(key)));
    }

    private About about(FragmentPage page, Overview overview, TermLinks links) {
        Store store = page.store();
        StoredGraph largest = store.graph(overview.graph()).orElseThrow();
        boolean isUnion = largest.triples().hasGraphColumn();
        boolean isOneOfSeveral = store.graphCount() > 1 && !isUnion;
        Node name = Objects.requireNonNullElse(largest.name(), Selector.DEFAULT_GRAPH);
        String graph = isOneOfSeveral ? links.typed(name) : "";
        List<Ranking> rankings = new ArrayList<>(List.of(
                ranking(
                        "classes",
                        "Classes",
                        "Instances",
                        overview.classes(),
                        type -> links.link(type, "object", "predicate", RDF.Nodes.type.getURI(), "graph", graph)),
                ranking(
                        "predicates",
                        "Predicates",
                        "Triples",
                        overview.predicates(),
                        predicate -> links.link(predicate, "predicate", "graph", graph))));
        if (store.graphCount() > 1) {
            rankings.add(ranking("graphs", "Graphs", "Triples", overview.graphs(), each -> links.link(each, "graph")));
        }
        Catalog catalog = largest.catalog();
        return new About(
                List.of(
                        Figures.Tile.of("Triples", catalog.totals().triples()),
                        Figures.Tile.of("Subjects", catalog.totals().subjects()),
                        Figures.Tile.of("Predicates", catalog.predicates().size()),
                        Figures.Tile.of("Families", catalog.families().size()),
                        new Figures.Tile("As HDT", Figures.bytes((double) largest.hdtBytes()), "")),
                isOneOfSeveral ? links.link(name, "graph") : null,
                isUnion ? Figures.count(store.graphCount() - 1L, "named graph", "named graphs") : null,
                store.graphCount() > 1 && store.tripleCount(0) == 0,
                rankings,
                page.datasetUrl(),
                page.store().version(),
                settings.sparql);
    }

    private static Ranking ranking(
            String id, String heading, String unit, List<Overview.Counted> counts, Function<Node, Term> link) {
        return new Ranking(
                id,
                heading,
                unit,
                counts.stream()
                        .map(each -> new Figures.Bar(
                                link.apply(each.term()),
                                Figures.count(each.count()),
                                Figures.percent((double) each.count(), (double)
                                        counts.get(0).count())))
                        .toList());
    }
}
