package dev.starlane.server.internal.web;

import java.text.Collator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * The triples that start or end at a resource, by predicate. Whatever is left out has a link.
 *
 * @param rest the link to all the triples, if some predicates are left out
 */
record PropertyTable(List<Property> properties, @Nullable Term rest) {
    /**
     * One predicate and its values.
     *
     * @param folded the values that a click reveals
     * @param all the link to all values, if some are left out
     */
    record Property(
            Term predicate,
            String count,
            List<Entry> shown,
            List<Entry> folded,
            String foldedSummary,
            @Nullable Term all) {}

    /**
     * One value: a term, a blank node's own table, or a list.
     *
     * @param outside where on the web the value leads
     * @param owner the resource that a blank node belongs to
     * @param notes links to more about the value
     */
    record Entry(
            @Nullable Term term,
            @Nullable String outside,
            @Nullable Term owner,
            List<Term> notes,
            @Nullable PropertyTable table,
            List<Entry> items) {}

    /** Makes the tables of one page. */
    static final class Maker {
        private static final int MOST_PREDICATES = 200;
        private static final int MOST_OBJECTS = 300;
        private static final int MOST_SUBJECTS = 50;
        private static final int UNFOLDED = 10;
        private static final int MOST_ITEMS = 100;
        private static final int MOST_DEPTH = 4;
        private static final int MOST_STEPS_TO_OWNER = 32;

        private final Node resource;
        private final TermLinks links;
        private final Lookup lookup;
        private final Languages languages;
        private final Collator alphabet;

        /** A blank node is written out once, which ends cycles and keeps shared ones from multiplying. */
        private final Set<Node> written = new HashSet<>();

        Maker(Node resource, TermLinks links) {
            this.resource = resource;
            this.links = links;
            this.lookup = links.labels().lookup();
            this.languages = links.labels().languages();
            this.alphabet = Collator.getInstance(languages.tags().stream()
                    .findFirst()
                    .map(Locale::forLanguageTag)
                    .orElse(Locale.ROOT));
            written.add(resource);
        }

        PropertyTable outgoing() {
            return table(resource, Node.ANY, predicate -> objects(resource, predicate, 0));
        }

        PropertyTable incoming() {
            return table(Node.ANY, resource, this::subjects);
        }

        private PropertyTable table(Node subject, Node object, Function<Node, Property> property) {
            List<Node> predicates = lookup.predicates(subject, object, MOST_PREDICATES + 1);
            String all = subject.isConcrete() ? links.fragment(subject, "subject") : links.fragment(object, "object");
            return new PropertyTable(
                    predicates.stream()
                            .limit(MOST_PREDICATES)
                            .sorted(Comparator.comparingInt(Maker::prominence)
                                    .thenComparing(
                                            predicate -> links.predicate(predicate)
                                                    .inWords()
                                                    .text(),
                                            alphabet))
                            .map(property)
                            .toList(),
                    predicates.size() > MOST_PREDICATES ? Term.plain("More properties: see all triples", all) : null);
        }

        private static int prominence(Node predicate) {
            if (predicate.equals(RDF.Nodes.type)) return 0;
            return predicate.isURI() && Labels.isNaming(predicate.getURI()) ? 1 : 2;
        }

        /** What a term is sorted by. Blank nodes come last. */
        private String text(Node node) {
            if (node.isLiteral()) return StringUtils.left(node.getLiteralLexicalForm(), 100);
            return links.labels()
                    .of(node)
                    .map(Labels.Label::text)
                    .orElseGet(() -> node.isURI() ? node.getURI() : "\uFFFF");
        }

        private static String language(Lookup.Value value) {
            return value.node().isLiteral() ? value.node().getLiteralLanguage() : "";
        }

        /** A label stands alone, unless another value has the same. */
        private static List<Entry> withoutNeedlessNames(List<Entry> entries) {
            Map<String, Long> uses = entries.stream()
                    .map(Entry::term)
                    .filter(Objects::nonNull)
                    .collect(Collectors.groupingBy(Term::text, Collectors.counting()));
            return entries.stream()
                    .map(entry -> {
                        Term term = entry.term();
                        return term == null || uses.getOrDefault(term.text(), 0L) > 1
                                ? entry
                                : new Entry(
                                        term.brief(),
                                        entry.outside(),
                                        entry.owner(),
                                        entry.notes(),
                                        entry.table(),
                                        entry.items());
                    })
                    .toList();
        }

        private List<Lookup.Value> sorted(Lookup.Found found) {
            return found.values().stream()
                    .sorted(Comparator.comparingInt((Lookup.Value value) -> languages.rank(language(value)))
                            .thenComparing(Maker::language)
                            .thenComparing(value -> text(value.node()), alphabet))
                    .toList();
        }

        private Property objects(Node subject, Node predicate, int depth) {
            Lookup.Found found = lookup.find(subject, predicate, Node.ANY, MOST_OBJECTS);
            List<Lookup.Value> values = sorted(found);
            String all = links.fragment(subject, "subject", "predicate", links.typed(predicate));
            List<Entry> entries = new ArrayList<>();
            for (Lookup.Value value : values) entries.add(entry(subject, predicate, value, depth));
            // The best language is shown even if the visitor did not ask for it.
            int readable = (int) values.stream()
                    .map(Maker::language)
                    .filter(tag -> languages.reads(tag) || tag.equals(language(values.get(0))))
                    .count();
            return property(predicate, found, entries, readable, all);
        }

        private Property subjects(Node predicate) {
            Lookup.Found found = lookup.find(Node.ANY, predicate, resource, MOST_SUBJECTS);
            List<Entry> entries = sorted(found).stream()
                    .map(Lookup.Value::node)
                    .map(node -> new Entry(links.resource(node), null, owner(node), List.of(), null, List.of()))
                    .toList();
            String all = links.fragment(resource, "object", "predicate", links.typed(predicate));
            return property(predicate, found, entries, entries.size(), all);
        }

        private Property property(
                Node predicate, Lookup.Found found, List<Entry> values, int readable, @Nullable String all) {
            List<Entry> entries = withoutNeedlessNames(values);
            int unfolded = Math.min(readable, UNFOLDED);
            // A line that says "2 more" saves no room.
            if (entries.size() - unfolded <= 2) unfolded = entries.size();
            String count = (found.exact() ? "" : "up to ") + Figures.count(found.count());
            return new Property(
                    links.predicate(predicate).inWords(),
                    count,
                    entries.subList(0, unfolded),
                    entries.subList(unfolded, entries.size()),
                    Figures.count(entries.size() - unfolded) + (unfolded == readable ? " in other languages" : " more"),
                    found.count() > entries.size()
                            ? Term.plain(found.exact() ? "See all " + count : "See all, " + count, all)
                            : null);
        }

        /** The nearest IRI from which blank nodes lead to this one. */
        private @Nullable Term owner(Node node) {
            Node at = node;
            for (int step = 0; step < MOST_STEPS_TO_OWNER && at != null && at.isBlank(); step++) {
                at = lookup.firstSubjectOf(at);
            }
            return node.isBlank() && at != null && at.isURI()
                    ? links.resource(at).brief()
                    : null;
        }

        private Entry entry(Node subject, Node predicate, Lookup.Value value, int depth) {
            Node node = value.node();
            List<Term> notes = new ArrayList<>();
            if (value.clipped()) {
                notes.add(Term.plain(
                        "… see the whole text",
                        links.fragment(subject, "subject", "predicate", links.typed(predicate))));
            } else if (lookup.countTripleTerms(subject, predicate, node) > 0) {
                Node statement = NodeFactory.createTripleTerm(subject, predicate, node);
                if (lookup.isObject(statement)) {
                    notes.add(Term.plain("about this statement", links.fragment(statement, "object")));
                }
            }
            if (depth < MOST_DEPTH
                    && !lookup.isSpent()
                    && lookup.isSubject(node)
                    && (node.isBlank() || isSmallPart(node))) {
                List<Entry> items = items(node, depth + 1);
                if (!items.isEmpty()) return new Entry(null, null, null, notes, null, items);
                if (written.add(node)) {
                    PropertyTable table = table(node, Node.ANY, own -> objects(node, own, depth + 1));
                    return new Entry(
                            links.unlabelled(node, links.resource(node).href()), null, null, notes, table, List.of());
                }
            }
            return new Entry(
                    node.isLiteral() ? links.unlabelled(node, null) : links.resource(node),
                    lookup.isSubject(node) || value.clipped() ? null : TermLinks.outside(node),
                    null,
                    notes,
                    null,
                    List.of());
        }

        /** Whether a node is a hash IRI of the resource with no label and few properties, such as a place's coordinates. */
        private boolean isSmallPart(Node node) {
            if (!resource.isURI() || !node.isURI() || !node.getURI().startsWith(resource.getURI() + "#")) return false;
            List<Node> predicates = lookup.predicates(node, Node.ANY, UNFOLDED);
            return predicates.size() < UNFOLDED
                    && links.labels().of(node).isEmpty()
                    && predicates.stream()
                            .allMatch(predicate -> lookup.find(node, predicate, Node.ANY, 3).values().stream()
                                    .noneMatch(value -> value.node().isBlank()));
        }

        /** The members of a list, and a link to its rest if that is long, circular or malformed. Empty for no list. */
        private List<Entry> items(Node head, int depth) {
            List<Entry> items = new ArrayList<>();
            Node cell = head;
            while (items.size() < MOST_ITEMS && !written.contains(cell) && !lookup.isSpent() && isCell(cell)) {
                written.add(cell);
                items.add(entry(cell, RDF.Nodes.first, first(cell, RDF.Nodes.first), depth));
                cell = first(cell, RDF.Nodes.rest).node();
            }
            if (!items.isEmpty() && !cell.equals(RDF.Nodes.nil)) {
                Term rest = Term.plain("the list goes on", links.resource(cell).href());
                items.add(new Entry(null, null, null, List.of(rest), null, List.of()));
            }
            return withoutNeedlessNames(items);
        }

        /** Whether a node says nothing that a list would hide. */
        private boolean isCell(Node node) {
            if (!node.isBlank() || !hasOne(node, RDF.Nodes.first) || !hasOne(node, RDF.Nodes.rest)) return false;
            int predicates = lookup.predicates(node, Node.ANY, 4).size();
            return !first(node, RDF.Nodes.rest).node().isLiteral()
                    && (predicates == 2
                            || (predicates == 3
                                    && hasOne(node, RDF.Nodes.type)
                                    && first(node, RDF.Nodes.type).node().equals(RDF.Nodes.List)));
        }

        private boolean hasOne(Node subject, Node predicate) {
            return lookup.find(subject, predicate, Node.ANY, 2).count() == 1;
        }

        private Lookup.Value first(Node subject, Node predicate) {
            return lookup.find(subject, predicate, Node.ANY, 1).values().get(0);
        }
    }
}
