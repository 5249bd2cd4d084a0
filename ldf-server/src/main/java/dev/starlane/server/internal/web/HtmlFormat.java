package dev.starlane.server.internal.web;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Parameters;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.server.internal.WorkQueue;
import dev.starlane.server.internal.fragments.FragmentPage;
import dev.starlane.server.internal.fragments.PageFormat;
import dev.starlane.store.internal.Store;
import jakarta.ws.rs.core.MediaType;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** A fragment as a web page. The one without parameters is also the dataset's own page. */
public final class HtmlFormat implements PageFormat {

    private final Cache<Store, Overview> overviews =
            Caffeine.newBuilder().weakKeys().build();
    private final ServerSettings settings;
    private final WorkQueue queue;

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
    public boolean isForPeople() {
        return true;
    }

    @Override
    public ByteBuffer write(FragmentPage page, LongConsumer memory) {
        memory.accept(Lookup.PAGE_BYTES_PER_TERM_BYTE
                * page.items().stream()
                        .flatMap(item -> Stream.of(item.terms()))
                        .mapToLong(term -> term.length)
                        .sum());
        Overview overview = overview(page.dataset(), page.store());
        try (WorkQueue.Turns turns = queue.turns()) {
            turns.begin(true);
            return write(
                    page, overview, new Labels(new Lookup(page.store(), memory, turns::giveWay), page.languages()));
        }
    }

    private ByteBuffer write(FragmentPage page, Overview overview, Labels labels) {
        String self = page.links().self();
        var frame = new Frame(
                StringUtils.substringBefore(self, '?').endsWith("/") ? Frame.ABOVE : Frame.BESIDE, page.dataset());
        var links = new TermLinks(frame, page.terms(), labels);
        var asked = new Parameters(StringUtils.substringAfter(self, '?'));
        Map<String, Object> parts = Map.of(
                "overview", overview,
                "forms", Forms.of(page.selector(), asked, links, page.store().graphCount() > 1),
                "matches", Matches.of(page, links));
        return ByteBuffer.wrap(
                self.contains("?")
                        ? Templates.render("fragment", frame, parts)
                        : Templates.render(
                                "dataset", frame, parts, DatasetPage.served(page, overview, links, settings.sparql)));
    }

    Overview overview(Dataset dataset, Store store) {
        return overviews.get(store, key -> queue.run(() -> Overview.of(key, dataset.metadata(), dataset.prefixes())));
    }
}
