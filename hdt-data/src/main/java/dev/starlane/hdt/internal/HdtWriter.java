package dev.starlane.hdt.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/**
 * Writes a standard HDT file from a finished dictionary and triples in subject, predicate, object order. The same
 * graph always gives the same bytes.
 *
 * <p>IDs are HDT's own: 1-based places in the predicate section, and in the shared section followed by the subject
 * or the object section.
 */
public final class HdtWriter {
    private final List<SectionBuilder> sections;
    private final int subjectCount;
    private final int predicateCount;
    private final int objectCount;
    private final PackedInts pairPredicates;
    private final PackedInts lastPairs;
    private final PackedInts objects;
    private final PackedInts lastObjects;
    private int pairs;
    private int triples;
    private int subject;
    private int predicate;
    private int object;

    /** Starts a file that will get at most {@code maxTriples} triples. */
    public HdtWriter(
            SectionBuilder shared,
            SectionBuilder subjects,
            SectionBuilder predicates,
            SectionBuilder objects,
            int maxTriples) {
        this.sections = List.of(shared, subjects, predicates, objects);
        this.subjectCount = shared.size() + subjects.size();
        this.predicateCount = predicates.size();
        this.objectCount = shared.size() + objects.size();
        this.pairPredicates = PackedInts.allocate(maxTriples, predicateCount);
        this.lastPairs = PackedInts.allocate(maxTriples, 1);
        this.objects = PackedInts.allocate(maxTriples, objectCount);
        this.lastObjects = PackedInts.allocate(maxTriples, 1);
    }

    /** Appends a triple. A repeat of the one before is dropped. */
    public void add(int s, int p, int o) {
        boolean samePair = s == subject && p == predicate;
        if (samePair && o == object) return;
        boolean ascending = samePair ? o > object : s == subject + 1 || (s == subject && p > predicate);
        if (!ascending) throw new IllegalArgumentException("triples must be sorted, with no subject left out");
        if (!samePair) {
            endPair(s != subject);
            pairPredicates.set(pairs++, p);
        }
        objects.set(triples++, o);
        subject = s;
        predicate = p;
        object = o;
    }

    private void endPair(boolean endsSubject) {
        if (triples == 0) return;
        lastObjects.set(triples - 1, 1);
        if (endsSubject) lastPairs.set(pairs - 1, 1);
    }

    /** Writes the file after the last triple. Does not close the stream. */
    public void writeTo(OutputStream stream) throws IOException {
        if (subject != subjectCount) throw new IllegalStateException("a subject has no triple");
        endPair(true);
        var out = new HdtOutput(stream);
        byte[] header = header().getBytes(US_ASCII);
        out.control(HdtFormat.GLOBAL, HdtFormat.CONTAINER, "");
        out.control(HdtFormat.HEADER, "ntriples", "length=" + header.length + ";");
        stream.write(header);
        long textLength =
                sections.stream().mapToLong(SectionBuilder::textLength).sum();
        out.control(HdtFormat.DICTIONARY, HdtFormat.FOUR_SECTIONS, "mapping=1;sizeStrings=" + textLength + ";");
        for (SectionBuilder section : sections) out.section(section);
        out.control(HdtFormat.TRIPLES, HdtFormat.BITMAP_TRIPLES, "order=" + HdtFormat.SPO_ORDER + ";");
        out.bitmap(lastPairs.prefix(pairs));
        out.bitmap(lastObjects.prefix(triples));
        out.sequence(pairPredicates.prefix(pairs));
        out.sequence(objects.prefix(triples));
    }

    private String header() {
        return "<urn:starlane:graph> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://purl.org/HDT/hdt#Dataset> .\n"
                + count("triples", triples) + count("properties", predicateCount)
                + count("distinctSubjects", subjectCount) + count("distinctObjects", objectCount);
    }

    private static String count(String property, int value) {
        return "<urn:starlane:graph> <http://rdfs.org/ns/void#" + property + "> \"" + value + "\" .\n";
    }
}
