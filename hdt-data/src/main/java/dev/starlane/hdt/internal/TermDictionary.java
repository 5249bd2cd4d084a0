package dev.starlane.hdt.internal;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;

/**
 * An HDT dictionary with one <em>term ID</em> for each term, whatever its role.
 *
 * <p>HDT numbers subjects, predicates and objects apart, so its IDs cannot be compared across roles. Term IDs run from
 * 1 through the shared terms, the other subjects, the other objects and then the predicates that are neither. A
 * subject's term ID is thus its HDT ID. A predicate also has a <em>predicate number</em>, its HDT ID.
 *
 * <p>A table with a graph column has term IDs for the graphs' names too, after all others unless a name has one already.
 */
public final class TermDictionary {
    private final FrontCodedSection shared;
    private final FrontCodedSection subjects;
    private final FrontCodedSection predicates;
    private final FrontCodedSection objects;
    private final GraphNames graphNames;
    private final int sharedCount;
    private final int subjectCount;
    private final int nodeCount;
    private final int[] predicateTerms;
    private final Int2IntOpenHashMap predicateNumbers;
    private final IdRanges literals;
    private final IdRanges blankNodes;

    TermDictionary(
            FrontCodedSection shared,
            FrontCodedSection subjects,
            FrontCodedSection predicates,
            FrontCodedSection objects) {
        this(shared, subjects, predicates, objects, GraphNames.none());
    }

    private TermDictionary(
            FrontCodedSection shared,
            FrontCodedSection subjects,
            FrontCodedSection predicates,
            FrontCodedSection objects,
            GraphNames graphNames) {
        this.graphNames = graphNames;
        this.shared = shared;
        this.subjects = subjects;
        this.predicates = predicates;
        this.objects = objects;
        this.sharedCount = shared.size();
        this.subjectCount = sharedCount + subjects.size();
        HdtFormat.count((long) sharedCount + subjects.size() + objects.size() + predicates.size() + graphCount());
        this.nodeCount = subjectCount + objects.size();
        this.predicateTerms = new int[predicates.size() + 1];
        this.predicateNumbers = new Int2IntOpenHashMap(predicates.size());
        Reader reader = reader();
        this.literals = reader.startingWith(new byte[] {'"'});
        this.blankNodes = reader.startingWith(new byte[] {'_', ':'});
        for (int number = 1; number <= predicates.size(); number++) {
            int asNode = reader.locateNode(reader.term(nodeCount + number));
            predicateTerms[number] = asNode != 0 ? asNode : nodeCount + number;
            predicateNumbers.put(predicateTerms[number], number);
        }
    }

    TermDictionary with(GraphNames names) {
        return new TermDictionary(shared, subjects, predicates, objects, names);
    }

    List<FrontCodedSection> sectionsInIdOrder() {
        return List.of(shared, subjects, objects, predicates);
    }

    /** No term ID is larger. */
    public int maxId() {
        return lastHdtId() + graphCount();
    }

    private int lastHdtId() {
        return nodeCount + predicates.size();
    }

    /** The named graphs, which are numbered from 1 in the order of their names; 0 without a graph column. */
    public int graphCount() {
        return graphNames.section().size();
    }

    /** The term ID of a graph's name. */
    public int graphTerm(int number) {
        int term = graphNames.terms().get(number - 1);
        return term != 0 ? term : lastHdtId() + number;
    }

    /** The number of the graph that a term ID names, or 0 if it names none. */
    public int graphNumber(int id) {
        if (id <= lastHdtId()) return graphNames.graphOf(id);
        return id <= maxId() ? id - lastHdtId() : 0;
    }

    /** The subjects and objects have the term IDs 1 to this. */
    public int nodeCount() {
        return nodeCount;
    }

    public IdRanges literals() {
        return literals;
    }

    public IdRanges tripleTerms() {
        return reader().startingWith(Terms.bytes(TripleTerms.START));
    }

    public IdRanges blankNodes() {
        return blankNodes;
    }

    /** Whether two term IDs are in one section, where they are in the order of their bytes. */
    public boolean areInByteOrder(int first, int second) {
        return sectionOf(first) == sectionOf(second);
    }

    private int sectionOf(int id) {
        return id <= sharedCount ? 0 : id <= subjectCount ? 1 : id <= nodeCount ? 2 : id <= lastHdtId() ? 3 : 4;
    }

    /** The subjects have the term IDs 1 to this. */
    public int subjectCount() {
        return subjectCount;
    }

    public int predicateCount() {
        return predicates.size();
    }

    public int objectCount() {
        return sharedCount + objects.size();
    }

    /** The term ID of a predicate number. */
    public int predicateTerm(int number) {
        return predicateTerms[number];
    }

    /** The predicate number of a term ID, or 0 if the term is no predicate. */
    public int predicateNumber(int id) {
        return predicateNumbers.get(id);
    }

    /** The terms that are both subjects and objects have the term IDs 1 to this. */
    public int sharedCount() {
        return sharedCount;
    }

    /** The term ID of an object, numbered as in HDT from 1 to {@link #objectCount()}. */
    public int objectTerm(int hdtId) {
        return hdtId <= sharedCount ? hdtId : hdtId + subjectCount - sharedCount;
    }

    /** HDT's object ID for a term ID, or 0 if the term is no object. */
    int objectNumber(int id) {
        if (id <= sharedCount) return id;
        return id > subjectCount && id <= nodeCount ? id - subjectCount + sharedCount : 0;
    }

    /** Whether every section is in byte order, no term is in two of them, and all are in the form of {@link Terms}. */
    boolean isCanonical() {
        return Stream.of(shared, subjects, predicates, objects).allMatch(TermDictionary::isCanonical)
                && disjoint(shared, subjects)
                && disjoint(shared, objects)
                && disjoint(subjects, objects);
    }

    private static boolean isCanonical(FrontCodedSection section) {
        var reader = new SectionReader(section);
        Set<String> endings = new HashSet<>();
        byte[] previous = null;
        for (int place = 1; place <= section.size(); place++) {
            byte[] term = reader.term(place);
            if (previous != null && Arrays.compareUnsigned(previous, term) >= 0) return false;
            if (!Terms.isCanonical(term, endings)) return false;
            previous = term;
        }
        return true;
    }

    private static boolean disjoint(FrontCodedSection first, FrontCodedSection second) {
        var left = new SectionReader(first);
        var right = new SectionReader(second);
        for (int i = 1, j = 1; i <= first.size() && j <= second.size(); ) {
            int order = TermSource.compare(left, i, right, j);
            if (order == 0) return false;
            if (order < 0) {
                i++;
            } else {
                j++;
            }
        }
        return true;
    }

    /** Returns a reader for one thread. */
    public Reader reader() {
        return new Reader(bytes -> {});
    }

    /** Returns a reader that first tells {@code onGrowth}, which may throw, how much more a long term makes it hold. */
    public Reader reader(LongConsumer onGrowth) {
        return new Reader(onGrowth);
    }

    /** Converts between terms and term IDs. Ascending IDs decode fastest. */
    public final class Reader implements TermSource {
        private final SectionReader sharedReader;
        private final SectionReader subjectReader;
        private final SectionReader objectReader;
        private final SectionReader predicateReader;
        private final SectionReader graphReader;
        private SectionReader last;

        private Reader(LongConsumer onGrowth) {
            this.sharedReader = new SectionReader(shared, onGrowth);
            this.subjectReader = new SectionReader(subjects, onGrowth);
            this.objectReader = new SectionReader(objects, onGrowth);
            this.predicateReader = new SectionReader(predicates, onGrowth);
            this.graphReader = new SectionReader(graphNames.section(), onGrowth);
            this.last = sharedReader;
        }

        /** The terms whose stored form starts with some bytes. */
        public IdRanges startingWith(byte[] prefix) {
            // No term has the byte FF, so this comes after all that start with the prefix.
            byte[] beyond = Arrays.copyOf(prefix, prefix.length + 1);
            beyond[prefix.length] = (byte) 0xFF;
            SectionReader[] sections = {sharedReader, subjectReader, objectReader, predicateReader, graphReader};
            int[] before = {0, sharedCount, subjectCount, nodeCount, lastHdtId()};
            IdRanges found = IdRanges.of(0, 0);
            for (int i = 0; i < sections.length; i++) {
                found = found.union(
                        IdRanges.of(before[i] + sections[i].ceiling(prefix), before[i] + sections[i].ceiling(beyond)));
            }
            return found;
        }

        @Override
        public int read(int id) {
            int before;
            if (id <= sharedCount) {
                last = sharedReader;
                before = 0;
            } else if (id <= subjectCount) {
                last = subjectReader;
                before = sharedCount;
            } else if (id <= nodeCount) {
                last = objectReader;
                before = subjectCount;
            } else if (id <= lastHdtId()) {
                last = predicateReader;
                before = nodeCount;
            } else {
                last = graphReader;
                before = lastHdtId();
            }
            return last.read(id - before);
        }

        @Override
        public byte[] bytes() {
            return last.bytes();
        }

        /** The term ID, or 0 if the graph lacks the term. */
        public int locate(Node node) {
            return locate(Terms.encode(node));
        }

        /** The term ID, or 0 if the graph lacks the term. */
        public int locate(byte[] term) {
            int id = locateNode(term);
            if (id == 0) id = after(nodeCount, predicateReader.locate(term));
            return id != 0 ? id : after(lastHdtId(), graphReader.locate(term));
        }

        private int locateNode(byte[] term) {
            if (Terms.isLiteral(term, 0, term.length) && literals.ceiling(1) > subjectCount) {
                return after(subjectCount, objectReader.locate(term));
            }
            int id = sharedReader.locate(term);
            if (id == 0) id = after(sharedCount, subjectReader.locate(term));
            return id != 0 ? id : after(subjectCount, objectReader.locate(term));
        }

        private static int after(int before, int place) {
            return place == 0 ? 0 : before + place;
        }
    }
}
