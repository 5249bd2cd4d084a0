package dev.starlane.server.internal.web;

import static dev.starlane.hdt.internal.TripleCursor.ANY;

import dev.starlane.hdt.internal.IdRanges;
import dev.starlane.hdt.internal.QuadCursor;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.ObjIntConsumer;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * Looks up what all graphs of a dataset together say about single terms. No call takes longer for a term with more
 * triples. For one request.
 */
public final class Lookup {
    /** A longer literal is clipped to this. */
    private static final int MOST_LITERAL_BYTES = 8000;

    /** A term is on a page as text and as a link, escaped, and the page is copied as it is written. */
    static final int PAGE_BYTES_PER_TERM_BYTE = 24;

    /** Once a page has been given so much, each further pattern gives it one value. */
    private static final int ENOUGH_VALUES = 5000;

    private static final int ENOUGH_BYTES = 1 << 20;

    private final Store store;
    private final List<Table> tables;
    private final LongConsumer memory;
    private final @Nullable Table tripleTerms;
    private final Runnable giveWay;
    private int givenValues;
    private long givenBytes;

    /** A term, or only the start of a long literal. */
    record Value(Node node, boolean clipped) {}

    /**
     * The first terms at the open end of a pattern.
     *
     * @param count of all of them; unless it is {@code exact}, a triple in several graphs may be counted again
     */
    record Found(List<Value> values, long count, boolean exact) {}

    /** {@code memory} hears of what is held and may refuse; {@code giveWay} is called often, to let other requests go first. */
    public Lookup(Store store, LongConsumer memory, Runnable giveWay) {
        this.store = store;
        this.memory = memory;
        this.giveWay = giveWay;
        this.tables = tablesOf(store).stream().map(Table::new).toList();
        this.tripleTerms = store.tripleTerms().map(Table::new).orElse(null);
    }

    /** The {@linkplain Store#inputTables input's tables} that are not empty. */
    public static List<StoredGraph> tablesOf(Store store) {
        return store.inputTables().stream()
                .filter(table -> table.triples().tripleCount() > 0)
                .toList();
    }

    Store store() {
        return store;
    }

    /** Whether a term is in any statement or triple term, or is the part before {@code #} of a subject. */
    public boolean knows(Node term) {
        return tables.stream().anyMatch(table -> table.id(term) > 0)
                || store.indexOf(term) > 0
                || (tripleTerms != null && tripleTerms.id(term) > 0)
                || !hashSubjects(term, 1).isEmpty();
    }

    boolean isSubject(Node term) {
        giveWay.run();
        return tables.stream().anyMatch(table -> table.isSubject(table.id(term)));
    }

    /** Whether any triple has a term for its object. */
    boolean isObject(Node term) {
        return firstSubjectOf(term) != null;
    }

    /** One of the subjects that have a term for an object, if there are any. */
    @Nullable
    Node firstSubjectOf(Node object) {
        for (Table table : tables) {
            TripleCursor triples = table.open(Node.ANY, Node.ANY, object);
            if (triples.next()) return table.reader.node(triples.subject());
        }
        return null;
    }

    /** How many of the dataset's triple terms match a pattern. */
    int countTripleTerms(Node subject, Node predicate, Node object) {
        return tripleTerms == null
                ? 0
                : tripleTerms.open(subject, predicate, object).count();
    }

    /** Whether as many values have been found as one page should have. */
    boolean isSpent() {
        return givenValues >= ENOUGH_VALUES || givenBytes >= ENOUGH_BYTES;
    }

    /** The first subjects whose IRI is this one followed by {@code #}, and which are therefore looked up at its URL. */
    List<Node> hashSubjects(Node term, int most) {
        if (!term.isURI() || term.getURI().contains("#")) return List.of();
        Set<Node> found = new LinkedHashSet<>();
        for (Table table : tables) {
            IdRanges ids = table.reader.startingWith(Terms.bytes(term.getURI() + "#"));
            for (int id = ids.ceiling(1); table.isSubject(id) && found.size() < most; id = ids.ceiling(id + 1)) {
                Node subject = table.reader.node(id);
                memory.accept(2L * subject.getURI().length());
                found.add(subject);
            }
        }
        return List.copyOf(found);
    }

    /** The first predicates of the triples with a subject or with an object; the other is {@link Node#ANY}. */
    List<Node> predicates(Node subject, Node object, int most) {
        Set<Node> found = new LinkedHashSet<>();
        for (Table table : tables) {
            TripleCursor triples = table.open(subject, Node.ANY, object);
            while (found.size() < most && triples.next()) {
                Node predicate = table.predicate(triples.predicate());
                found.add(predicate);
                triples.skip(table.open(subject, predicate, object).count() - 1L);
            }
        }
        return List.copyOf(found);
    }

    /** The first subjects or objects of a pattern in which that one is {@link Node#ANY}. */
    Found find(Node subject, Node predicate, Node object, int most) {
        giveWay.run();
        List<Value> values = new ArrayList<>();
        long count = 0;
        int holders = 0;
        boolean whole = true;
        for (Table table : tables) {
            TripleCursor triples = table.open(subject, predicate, object);
            if (triples.count() == 0) continue;
            count += triples.count();
            holders++;
            // Two clipped literals may look alike, so a table's own values are not compared.
            Set<Value> earlier = Set.copyOf(values);
            while (values.size() < (isSpent() ? Math.min(1, most) : most) && triples.next()) {
                Value value = table.value(subject.isConcrete() ? triples.object() : triples.subject());
                if (!earlier.contains(value)) values.add(value);
            }
            whole &= !triples.next();
        }
        return new Found(values, whole ? values.size() : count, whole || holders == 1);
    }

    /** Shows the first objects in each table as stored terms, in a buffer that is then used again. */
    public void forEachObject(Node subject, Node predicate, int most, ObjIntConsumer<byte[]> visitor) {
        for (Table table : tables) {
            if (table.id(predicate) < 0) continue;
            TripleCursor triples = table.open(subject, predicate, Node.ANY);
            for (int i = 0; i < most && triples.next(); i++) {
                int length = table.reader.read(triples.object());
                visitor.accept(table.reader.bytes(), length);
            }
        }
    }

    /** The named graphs among a subject's first {@code statements} in each table. */
    List<Node> graphsOf(Node subject, int statements) {
        Set<Node> found = new LinkedHashSet<>();
        for (Table table : tables) {
            int id = table.id(subject);
            Node name = table.stored.name();
            if (table.stored.triples().hasGraphColumn()) {
                QuadCursor quads = table.stored.triples().quadCursor().open(id, ANY, ANY, ANY);
                for (int i = 0; i < statements && quads.next(); i++) found.add(table.reader.node(quads.graph()));
            } else if (name != null && table.isSubject(id)) {
                found.add(name);
            }
        }
        return List.copyOf(found);
    }

    private final class Table {
        private final StoredGraph stored;
        private final TermDictionary.Reader reader;
        private final Map<Node, Integer> ids = new HashMap<>();
        private final Map<Integer, Node> predicates = new HashMap<>();

        Table(StoredGraph stored) {
            this.stored = stored;
            // The buffer, and a text decoded from it.
            this.reader = stored.triples().dictionary().reader(bytes -> memory.accept(3 * bytes));
        }

        /** Negative if the table lacks the term. */
        int id(Node term) {
            if (!term.isConcrete()) return ANY;
            Integer known = ids.get(term);
            if (known != null) return known;
            int place = reader.locate(term);
            int id = place == 0 ? -1 : place;
            // A store of format 1 has a table for each graph, and most of them lack any one term.
            if (id > 0 || tables.size() <= 2) ids.put(term, id);
            return id;
        }

        Node predicate(int id) {
            return predicates.computeIfAbsent(id, reader::node);
        }

        boolean isSubject(int id) {
            return id > 0 && id <= stored.triples().dictionary().subjectCount();
        }

        TripleCursor open(Node subject, Node predicate, Node object) {
            return stored.triples().cursor().open(id(subject), id(predicate), id(object));
        }

        Value value(int id) {
            int length = reader.read(id);
            byte[] term = reader.bytes();
            int close = Terms.isLiteral(term, 0, length) ? length - 1 : 0;
            while (close > 0 && term[close] != '"') close--;
            int end = Math.min(close, MOST_LITERAL_BYTES);
            // A character's later bytes start with the bits 10.
            while ((term[end] & 0xC0) == 0x80 && end > 0) end--;
            givenValues++;
            givenBytes += length - close + end;
            memory.accept((long) PAGE_BYTES_PER_TERM_BYTE * (length - close + end));
            return new Value(
                    end == close
                            ? Terms.decode(term, 0, length)
                            : Terms.node(Terms.string(term, 0, end) + Terms.string(term, close, length - close)),
                    end < close);
        }
    }
}
