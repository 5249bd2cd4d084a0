package dev.starlane.hdt.internal;

import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.Spool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The names of a {@link GraphColumn}'s graphs, and which of them the HDT dictionary has too.
 *
 * @param terms for each graph, the term ID of its name in the HDT dictionary, or 0
 * @param byTerm the numbers of the graphs that have such an ID, in its order
 */
record GraphNames(FrontCodedSection section, PackedInts terms, PackedInts byTerm) {
    static GraphNames none() {
        PackedInts empty = PackedInts.allocate(0, 1);
        return new GraphNames(new FrontCodedSection(0, 1, empty, Bytes.of(ByteBuffer.allocate(0))), empty, empty);
    }

    /** Finds the names in a dictionary, and writes {@link #terms} and {@link #byTerm}. */
    static void write(FrontCodedSection names, TermDictionary dictionary, Scratch scratch, HdtOutput out)
            throws IOException {
        List<Search> searches = new ArrayList<>();
        int before = 0;
        for (FrontCodedSection section : dictionary.sectionsInIdOrder()) {
            searches.add(new Search(section, before, new Spool(scratch)));
            before += section.size();
        }
        var terms = new SequenceBuilder(scratch, dictionary.maxId());
        var reader = new SectionReader(names);
        for (int graph = 1; graph <= names.size(); graph++) {
            byte[] name = reader.term(graph);
            int term = 0;
            for (int i = 0; i < searches.size() && term == 0; i++) {
                term = searches.get(i).find(name, graph);
            }
            terms.add(term);
        }
        var byTerm = new SequenceBuilder(scratch, names.size());
        for (Search search : searches) {
            for (Spool.Reader graphs = search.found.drain(); graphs.hasMore(); ) byTerm.add(graphs.getInt());
        }
        out.sequence(terms);
        out.sequence(byTerm);
    }

    /** The graph whose name has a term ID in the HDT dictionary, or 0. */
    int graphOf(int term) {
        int low = 0;
        int high = byTerm.size() - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            int graph = byTerm.get(middle);
            int found = terms.get(graph - 1);
            if (found == term) return graph;
            if (found < term) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return 0;
    }

    /** Looks for ascending names in one section. Most need no binary search: they are the next term, or before it. */
    private static final class Search {
        final Spool found;
        private final SectionReader reader;
        private final int size;
        private final int idsBefore;

        /** All terms before this place are before the next name. */
        private int place = 1;

        Search(FrontCodedSection section, int idsBefore, Spool found) {
            this.reader = new SectionReader(section);
            this.size = section.size();
            this.idsBefore = idsBefore;
            this.found = found;
        }

        int find(byte[] name, int graph) {
            if (compare(name) < 0) place = reader.ceiling(name);
            if (compare(name) != 0) return 0;
            found.putInt(graph);
            return idsBefore + place++;
        }

        private int compare(byte[] name) {
            if (place > size) return 1;
            int length = reader.read(place);
            return Arrays.compareUnsigned(reader.bytes(), 0, length, name, 0, name.length);
        }
    }
}
