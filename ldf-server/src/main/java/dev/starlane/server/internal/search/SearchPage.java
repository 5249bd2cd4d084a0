package dev.starlane.server.internal.search;

import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.web.Frame;
import dev.starlane.server.internal.web.Labels;
import dev.starlane.server.internal.web.Names;
import dev.starlane.server.internal.web.Templates;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** A search as HTML. */
record SearchPage(Dataset dataset, Search search) {
    record Choice(String text, String href, boolean current) {}

    record Type(String text, String iri, String href) {}

    record Row(
            String href,
            String iri,
            Name label,
            @Nullable Name matched,
            List<Type> types,
            Labels.@Nullable Label description) {}

    record Listing(
            String summary,
            int start,
            List<Row> rows,
            @Nullable String previous,
            @Nullable String next,
            boolean cut) {}

    byte[] form() {
        return render(Map.of("help", true));
    }

    byte[] notice(String message) {
        return render(Map.of("notice", message));
    }

    /** {@code iri} gives a term's IRI, which for a blank node is the server's own. */
    byte[] results(Hits found, Labels labels, Function<Node, String> iri) {
        List<Row> rows = found.hits().stream()
                .map(hit -> new Row(
                        frame().resource(iri.apply(hit.term())),
                        hit.term().isURI() ? shortened(hit.term()) : "A blank node",
                        hit.label(),
                        hit.matched(),
                        hit.types().stream().map(type -> type(type, labels)).toList(),
                        labels.description(hit.term()).orElse(null)))
                .toList();
        int end = search.offset() + rows.size();
        boolean cut = found.more() && end >= Search.MOST_RESULTS;
        var listing = new Listing(
                summary(rows.size(), found.more()),
                search.offset() + 1,
                rows,
                search.offset() == 0 ? null : search.link(search.kind(), Math.max(0, search.offset() - search.limit())),
                found.more() && !cut ? search.link(search.kind(), end) : null,
                cut);
        List<Choice> kinds = List.of(
                choice("Everything", null), choice("Classes", Kind.CLASS), choice("Predicates", Kind.PREDICATE));
        return render(Map.of("listing", listing, "kinds", kinds, "help", rows.isEmpty()));
    }

    private String summary(int count, boolean more) {
        if (count == 0) return search.offset() == 0 ? "Nothing found" : "No more results";
        if (search.offset() == 0 && !more) return count == 1 ? "1 result" : count + " results";
        return "Results " + (search.offset() + 1) + " to " + (search.offset() + count);
    }

    private Choice choice(String text, @Nullable Kind kind) {
        return new Choice(text, search.link(kind, 0), kind == search.kind());
    }

    private Type type(Node type, Labels labels) {
        return new Type(
                labels.of(type).map(Labels.Label::text).orElseGet(() -> Names.local(type.getURI())),
                shortened(type),
                frame().resource(type.getURI()));
    }

    private String shortened(Node iri) {
        return dataset.prefixes().shorten(iri.getURI()).orElse(iri.getURI());
    }

    private Frame frame() {
        return new Frame(Frame.ABOVE, dataset);
    }

    private byte[] render(Map<String, Object> content) {
        Kind kind = search.kind();
        return Templates.render(
                "search",
                frame(),
                Map.of("searchText", search.text(), "kind", kind == null ? "" : kind.label()),
                content);
    }
}
