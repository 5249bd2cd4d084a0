package dev.starlane.hdt.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.starlane.sort.internal.Scratch;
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
    private final SequenceBuilder pairPredicates;
    private final SequenceBuilder lastPairs;
    private final SequenceBuilder objects;
    private final SequenceBuilder lastObjects;
    private int subject;
    private int predicate;
    private int object;

    public HdtWriter(
            SectionBuilder shared,
            SectionBuilder subjects,
            SectionBuilder predicates,
            SectionBuilder objects,
            Scratch scratch) {
        HdtFormat.count((long) shared.size() + subjects.size() + predicates.size() + objects.size());
        this.sections = List.of(shared, subjects, predicates, objects);
        this.subjectCount = shared.size() + subjects.size();
        this.predicateCount = predicates.size();
        this.objectCount = shared.size() + objects.size();
        this.pairPredicates = new SequenceBuilder(scratch, predicateCount);
        this.lastPairs = new SequenceBuilder(scratch, 1);
        this.objects = new SequenceBuilder(scratch, objectCount);
        this.lastObjects = new SequenceBuilder(scratch, 1);
    }

    /** Appends a triple and returns true, or drops a repeat of the one before. */
    public boolean add(int s, int p, int o) {
        boolean samePair = s == subject && p == predicate;
        if (samePair && o == object) return false;
        boolean ascending = samePair ? o > object : s == subject + 1 || (s == subject && p > predicate);
        if (!ascending) throw new IllegalArgumentException("triples must be sorted, with no subject left out");
        endTriple(!samePair, s != subject);
        if (!samePair) pairPredicates.add(p);
        objects.add(o);
        HdtFormat.count(objects.size());
        subject = s;
        predicate = p;
        object = o;
        return true;
    }

    private void endTriple(boolean endsPair, boolean endsSubject) {
        if (objects.size() == 0) return;
        lastObjects.add(endsPair ? 1 : 0);
        if (endsPair) lastPairs.add(endsSubject ? 1 : 0);
    }

    /** Writes the file after the last triple, once. Does not close the stream. */
    public void writeTo(OutputStream stream) throws IOException {
        if (subject != subjectCount) throw new IllegalStateException("a subject has no triple");
        endTriple(true, true);
        var out = new HdtOutput(stream);
        byte[] header = header().getBytes(US_ASCII);
        out.control(HdtFormat.GLOBAL, HdtFormat.CONTAINER, "");
        out.control(HdtFormat.HEADER, "ntriples", "length=" + header.length + ";");
        stream.write(header);
        long textLength =
                sections.stream().mapToLong(section -> section.text().size()).sum();
        out.control(HdtFormat.DICTIONARY, HdtFormat.FOUR_SECTIONS, "mapping=1;sizeStrings=" + textLength + ";");
        for (SectionBuilder section : sections) out.section(section);
        out.control(HdtFormat.TRIPLES, HdtFormat.BITMAP_TRIPLES, "order=" + HdtFormat.SPO_ORDER + ";");
        out.bitmap(lastPairs);
        out.bitmap(lastObjects);
        out.sequence(pairPredicates);
        out.sequence(objects);
    }

    private String header() {
        return "<urn:starlane:graph> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://purl.org/HDT/hdt#Dataset> .\n"
                + count("triples", objects.size()) + count("properties", predicateCount)
                + count("distinctSubjects", subjectCount) + count("distinctObjects", objectCount);
    }

    private static String count(String property, int value) {
        return "<urn:starlane:graph> <http://rdfs.org/ns/void#" + property + "> \"" + value + "\" .\n";
    }
}
