package dev.starlane.server.internal.web;

import dev.starlane.protocol.internal.Routes;
import dev.starlane.store.internal.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.graph.Node;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * What the page of one resource shows.
 *
 * @param name the IRI, or a blank node's skolem IRI, as the pieces between which a line may end
 * @param outside the IRI, if a browser may be sent there
 * @param roles links to where it is a predicate, a graph or part of a triple term
 * @param graphs some of the named graphs that describe it
 * @param sections the resources whose IRIs are this one and a fragment identifier
 */
record ResourcePage(
        Labels.Label heading,
        List<String> name,
        @Nullable String outside,
        List<Term> types,
        Labels.@Nullable Label summary,
        PropertyTable outgoing,
        PropertyTable incoming,
        List<Term> roles,
        List<Term> graphs,
        boolean moreGraphs,
        List<Section> sections,
        boolean moreSections,
        List<Download> downloads,
        @Nullable String triples) {
    private static final int MOST_TYPES = 8;
    private static final int MOST_GRAPHS = 10;
    private static final int STATEMENTS_FOR_GRAPHS = 10_000;
    private static final int MOST_SECTIONS = 500;
    private static final List<String> POSITIONS = List.of("subject", "predicate", "object");

    /** {@code anchor} is the fragment identifier, which a browser keeps when it is redirected here. */
    record Section(String anchor, Term term, Labels.@Nullable Label summary) {}

    record Download(String syntax, String mediaType, String href) {}

    static ResourcePage of(Node resource, TermLinks links) {
        Labels labels = links.labels();
        Lookup lookup = labels.lookup();
        Term plain = links.unlabelled(resource, null);
        String self = links.resource(resource).href();
        List<Node> graphs = lookup.graphsOf(resource, STATEMENTS_FOR_GRAPHS);
        List<Node> sections = lookup.hashSubjects(resource, MOST_SECTIONS + 1);
        var tables = new PropertyTable.Maker(resource, links);
        return new ResourcePage(
                labels.of(resource).orElse(new Labels.Label(resource.isBlank() ? "Blank node" : plain.text(), "", "")),
                Term.pieces(resource.isURI() ? resource.getURI() : links.typed(resource)),
                TermLinks.outside(resource),
                lookup.find(resource, RDF.Nodes.type, Node.ANY, MOST_TYPES).values().stream()
                        .map(Lookup.Value::node)
                        .filter(Node::isURI)
                        .map(type -> links.resource(type).bare())
                        .toList(),
                labels.description(resource).orElse(null),
                tables.outgoing(),
                tables.incoming(),
                roles(resource, links),
                graphs.stream().limit(MOST_GRAPHS).map(links::resource).toList(),
                graphs.size() > MOST_GRAPHS,
                sections.stream()
                        .limit(MOST_SECTIONS)
                        .map(section -> new Section(
                                StringUtils.substringAfter(section.getURI(), '#'),
                                links.resource(section).brief(),
                                labels.description(section).orElse(null)))
                        .toList(),
                sections.size() > MOST_SECTIONS,
                self == null || (!lookup.isSubject(resource) && sections.isEmpty())
                        ? List.of()
                        : Stream.of(Description.Format.values())
                                .filter(format ->
                                        !format.hasGraphs() || lookup.store().graphCount() > 1)
                                .map(format -> new Download(
                                        format.title(), format.mediaType(), self + "&format=" + format.ending()))
                                .toList(),
                lookup.isSubject(resource) ? links.fragment(resource, "subject") : null);
    }

    private static List<Term> roles(Node resource, TermLinks links) {
        Store store = links.labels().lookup().store();
        List<Term> roles = new ArrayList<>();
        Lookup.Found uses = links.labels().lookup().find(Node.ANY, resource, Node.ANY, 0);
        if (uses.count() > 0) {
            roles.add(Term.plain(
                    "The predicate of " + (uses.exact() ? "" : "up to ")
                            + Figures.count(uses.count(), "triple", "triples"),
                    links.fragment(resource, "predicate")));
        }
        int graph = store.indexOf(resource);
        if (graph > 0) {
            roles.add(Term.plain(
                    "A graph of " + Figures.count(store.tripleCount(graph), "triple", "triples"),
                    links.fragment(resource, "graph")));
        }
        for (int position = 0; position < POSITIONS.size(); position++) {
            Node[] pattern = {Node.ANY, Node.ANY, Node.ANY};
            pattern[position] = resource;
            int count = links.labels().lookup().countTripleTerms(pattern[0], pattern[1], pattern[2]);
            if (count == 0) continue;
            roles.add(Term.plain(
                    "The " + POSITIONS.get(position) + " in " + Figures.count(count, "triple term", "triple terms"),
                    links.fragment(resource, POSITIONS.get(position), Routes.TABLE_PARAMETER, Routes.TRIPLE_TERMS)));
        }
        return roles;
    }
}
