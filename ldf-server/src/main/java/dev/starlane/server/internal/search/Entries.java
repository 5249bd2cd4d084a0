package dev.starlane.server.internal.search;

import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.server.internal.web.Labels;
import dev.starlane.server.internal.web.Lookup;
import dev.starlane.server.internal.web.Names;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.vocabulary.RDF;

/** Reads from a store what can be searched for: all that has a label, and the classes and predicates in use. */
final class Entries {
    /** The local names of predicates for the names that pages do not show as labels. */
    private static final Pattern OTHER_NAMES =
            Pattern.compile("(?i)(pref|alt)label|(alternate|official)name|alternative");

    /** Each is looked up for every result. */
    private static final int MOST_PREDICATES = 64;

    private static final Pattern HUMP = Pattern.compile("(?<=\\p{Ll})(?=\\p{Lu})");

    private final Store store;
    private final List<Node> predicates;

    /**
     * One thing to find. A resource may have several entries, from different tables or as different kinds.
     *
     * @param uses how many triples point at it or, for a predicate, have it
     */
    record Entry(Node term, Kind kind, Set<String> names, int uses) {}

    Entries(Store store) {
        this.store = store;
        Stream<Node> known = Labels.PREDICATES.stream().map(NodeFactory::createURI);
        Stream<Node> likely = Lookup.tablesOf(store).stream()
                .map(StoredGraph::triples)
                .flatMap(table -> table.predicates().mapToObj(table.dictionary().reader()::node))
                .filter(term -> term.isURI()
                        && (Labels.isNaming(term.getURI())
                                || OTHER_NAMES.matcher(localName(term)).matches()));
        this.predicates =
                Stream.concat(known, likely).distinct().limit(MOST_PREDICATES).toList();
    }

    /** The predicates whose values are names. */
    List<Node> predicates() {
        return predicates;
    }

    private static String localName(Node iri) {
        return Names.local(iri.getURI());
    }

    /** How many labels {@link #forEach} will read. */
    long labelCount() {
        return Lookup.tablesOf(store).stream()
                .flatMap(table -> labels(table.triples()).stream())
                .mapToLong(TripleCursor::count)
                .sum();
    }

    private List<TripleCursor> labels(IndexedGraph table) {
        TermDictionary.Reader terms = table.dictionary().reader();
        return predicates.stream()
                .map(predicate -> matches(table, terms.locate(predicate)))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private static TripleCursor matches(IndexedGraph table, int predicate) {
        return table.cursor().open(TripleCursor.ANY, IdPattern.orAbsent(predicate), TripleCursor.ANY);
    }

    /** Visits every entry, and runs {@code onLabel} for each label that is passed. */
    void forEach(Consumer<Entry> visitor, Runnable onLabel) {
        for (StoredGraph table : Lookup.tablesOf(store)) {
            vocabulary(table.triples(), visitor);
            labelled(table.triples(), visitor, onLabel);
        }
    }

    /** Each predicate's triples are in the order of their subjects, so merging them brings a subject's labels together. */
    private void labelled(IndexedGraph table, Consumer<Entry> visitor, Runnable onLabel) {
        TermDictionary.Reader terms = table.dictionary().reader();
        TripleCursor incoming = table.cursor();
        List<TripleCursor> open = labels(table);
        open.removeIf(labels -> !labels.next());
        while (!open.isEmpty()) {
            int subject = open.stream().mapToInt(TripleCursor::subject).min().orElseThrow();
            Set<String> names = new HashSet<>();
            for (Iterator<TripleCursor> each = open.iterator(); each.hasNext(); ) {
                TripleCursor labels = each.next();
                boolean more = true;
                for (; more && labels.subject() == subject; more = labels.next()) {
                    onLabel.run();
                    if (names.size() == Name.MOST_PER_RESOURCE) continue;
                    int length = terms.read(labels.object());
                    Name.of(terms.bytes(), length).ifPresent(name -> names.add(name.text()));
                }
                if (!more) each.remove();
            }
            int uses =
                    incoming.open(TripleCursor.ANY, TripleCursor.ANY, subject).count();
            visitor.accept(new Entry(terms.node(subject), Kind.RESOURCE, names, uses));
        }
    }

    private void vocabulary(IndexedGraph table, Consumer<Entry> visitor) {
        TermDictionary.Reader terms = table.dictionary().reader();
        table.predicates()
                .forEach(id -> visitor.accept(
                        term(terms.node(id), Kind.PREDICATE, matches(table, id).count())));

        // Most datasets have few classes, and one bit for each of a billion terms would be too much.
        var classes = new IntOpenHashSet();
        int type = terms.locate(RDF.Nodes.type);
        for (TripleCursor typed = matches(table, type); typed.next(); ) classes.add(typed.object());
        TripleCursor instances = table.cursor();
        classes.forEach(id -> {
            Node name = terms.node(id);
            if (!name.isURI()) return;
            visitor.accept(term(
                    name, Kind.CLASS, instances.open(TripleCursor.ANY, type, id).count()));
        });
    }

    /** Few datasets label the vocabularies that they use, so a class or predicate also goes by its local name. */
    private Entry term(Node iri, Kind kind, int uses) {
        Set<String> names = new HashSet<>();
        Name.of(iri, predicates, new Lookup(store, bytes -> {}, () -> {})).forEach(name -> names.add(name.text()));
        if (iri.isURI()) {
            String local = StringUtils.left(localName(iri), 200);
            names.add(local);
            names.add(HUMP.matcher(local).replaceAll(" "));
        }
        return new Entry(iri, kind, names, uses);
    }
}
