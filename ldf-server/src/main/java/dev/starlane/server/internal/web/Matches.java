package dev.starlane.server.internal.web;

import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.QuadCursor;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.server.internal.fragments.FragmentPage;
import dev.starlane.server.internal.fragments.Selector;
import dev.starlane.store.internal.StoredGraph;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/**
 * One page of a fragment as a table.
 *
 * @param inNamedGraphs if the default graph was asked and is empty, the link to the same request for all graphs
 * @param elsewhere if the request has one term, the other positions in which the dataset has it
 */
record Matches(
        String summary,
        List<Term> headings,
        List<Row> rows,
        @Nullable String first,
        @Nullable String previous,
        @Nullable String next,
        @Nullable String inNamedGraphs,
        List<Term> elsewhere) {
    private static final List<String> POSITIONS = List.of("subject", "predicate", "object");

    record Row(List<Cell> cells) {}

    /** On a narrow screen the cells of a row stand below each other, each after its {@code column}'s name. */
    record Cell(String column, Term term) {}

    private static List<Term> headings(Selector selector, TermLinks links, boolean graphs) {
        List<Term> headings = new ArrayList<>(List.of(Term.plain("Subject")));
        for (Triple pattern : selector.patterns()) {
            headings.addAll(
                    hasPredicateColumn(selector, pattern)
                            ? List.of(Term.plain("Predicate"), Term.plain("Object"))
                            : List.of(links.predicate(pattern.getPredicate())));
        }
        if (graphs) headings.add(Term.plain("Graph"));
        return headings;
    }

    /** A star's given predicate heads the column of its objects instead. */
    private static boolean hasPredicateColumn(Selector selector, Triple pattern) {
        return selector.kind() != Selector.Kind.SPF || pattern.getPredicate().isVariable();
    }

    private static List<Row> rows(FragmentPage page, TermLinks links, boolean graphs, List<Term> headings) {
        List<Row> rows = new ArrayList<>();
        for (FragmentPage.Item item : page.items()) {
            Node name = item.graph() == null ? null : Terms.decode(item.graph());
            List<Term> row = new ArrayList<>(List.of(links.resource(Terms.decode(item.terms()[0]))));
            for (int i = 0; i < page.selector().patterns().size(); i++) {
                if (hasPredicateColumn(
                        page.selector(), page.selector().patterns().get(i))) {
                    row.add(links.predicate(Terms.decode(item.terms()[1 + 2 * i])));
                }
                row.add(links.resource(Terms.decode(item.terms()[2 + 2 * i])));
            }
            if (graphs) row.add(name == null ? Term.plain("default") : links.link(name, "graph"));
            rows.add(new Row(IntStream.range(0, row.size())
                    .mapToObj(i -> new Cell(headings.get(i).text(), row.get(i)))
                    .toList()));
        }
        return rows;
    }

    static Matches of(FragmentPage page, TermLinks links) {
        boolean star = page.selector().kind() == Selector.Kind.SPF;
        boolean graphs = page.items().stream().anyMatch(item -> item.graph() != null);
        List<Term> headings = headings(page.selector(), links, graphs);
        List<Row> rows = rows(page, links, graphs, headings);
        FragmentPage.Links urls = page.links();
        UnaryOperator<String> relative =
                url -> links.frame().root() + url.substring(page.root().length());
        boolean isFirst = urls.previous() == null && !urls.self().matches(".*[?&](cursor|skip)=.*");
        boolean whole = isFirst && urls.next() == null;
        String count =
                Figures.count(whole ? rows.size() : page.count(), star ? "star" : "triple", star ? "stars" : "triples");
        return new Matches(
                whole ? count : Figures.count(rows.size()) + (page.isCounted() ? " of " : " of about ") + count,
                headings,
                rows,
                isFirst ? null : relative.apply(urls.fragment()),
                urls.previous() == null ? null : relative.apply(urls.previous()),
                urls.next() == null ? null : relative.apply(urls.next()),
                page.selector().missesNamedGraphs(page.store()) ? relative.apply(inAllGraphs(urls.fragment())) : null,
                star ? List.of() : elsewhere(page, links));
    }

    private static String inAllGraphs(String fragment) {
        String rest = fragment.replaceAll("(?<=[?&])graph=[^&]*&?", "");
        return rest + (rest.endsWith("?") || rest.endsWith("&") ? "" : "&") + "graph=%3F";
    }

    private static List<Term> elsewhere(FragmentPage page, TermLinks links) {
        Triple pattern = page.selector().patterns().get(0);
        List<Node> nodes = List.of(pattern.getSubject(), pattern.getPredicate(), pattern.getObject());
        List<Node> given = nodes.stream().filter(Node::isConcrete).toList();
        if (given.size() != 1) return List.of();
        Node term = given.get(0);
        List<Term> found = new ArrayList<>();
        for (int position = 0; position < POSITIONS.size(); position++) {
            long count = 0;
            boolean exact = true;
            for (StoredGraph graph : Selector.allTablesOf(page.store())) {
                int[] ids = {TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY};
                ids[position] =
                        IdPattern.orAbsent(graph.triples().dictionary().reader().locate(term));
                if (graph.triples().hasGraphColumn()) {
                    QuadCursor quads = graph.triples().quadCursor().open(ids[0], ids[1], ids[2], TripleCursor.ANY);
                    count += quads.estimate();
                    exact = quads.isEstimateExact();
                } else {
                    count += graph.triples()
                            .cursor()
                            .open(ids[0], ids[1], ids[2])
                            .count();
                }
            }
            if (count > 0 && nodes.get(position).isVariable()) {
                String text = POSITIONS.get(position)
                        + (exact ? " of " : " of about ")
                        + Figures.count(count, "triple", "triples");
                found.add(Term.plain(text, links.fragment(term, POSITIONS.get(position))));
            }
        }
        return found;
    }
}
