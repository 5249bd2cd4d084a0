package dev.starlane.hdt.internal;

/**
 * Walks the matches of a quad pattern in a fixed order. Reusable, for one thread. All IDs are term IDs, and {@link
 * TripleCursor#ANY} matches any.
 *
 * <p>With a free graph it takes the triple pattern's matches, each with its graphs. With a given one, it goes through
 * the shorter of two lists of <em>candidates</em>, the graph's triples or the pattern's, and tests each.
 */
public final class QuadCursor implements ScannableGraph.Scan {
    private static final int ANY = TripleCursor.ANY;

    private final TermDictionary dictionary;
    private final Permutation bySubject;
    private final QuadIndex index;
    private final TripleCursor triples;

    /** The given graph's number, or {@link #ANY}. */
    private int wantedGraph;

    private int wantedPredicate;
    private int wantedObject;

    /** Whether the candidates are a stretch of the graph's triples. */
    private boolean walksGraph;

    private boolean allCandidatesMatch;

    /** The stretch of the graph's triples, or else the present triple's quads. */
    private int start;

    private int at;
    private int end;
    private int pair;
    private int subject;
    private int predicate;
    private int object;
    private int graph;
    private int triple;

    QuadCursor(IndexedGraph table, QuadIndex index) {
        this.dictionary = table.dictionary();
        this.bySubject = table.bySubject();
        this.index = index;
        this.triples = table.cursor();
    }

    /** Starts before the first match. A term that cannot stand in its position, or a negative ID, matches nothing. */
    public QuadCursor open(int s, int p, int o, int g) {
        wantedGraph = g == ANY ? ANY : dictionary.graphNumber(g);
        wantedPredicate = p;
        wantedObject = o;
        walksGraph = false;
        allCandidatesMatch = true;
        start = 0;
        at = 0;
        end = 0;
        triples.open(g != ANY && wantedGraph == ANY ? -1 : s, p, o);
        if (wantedGraph == ANY || triples.start() == triples.end()) return this;
        int first = index.graphStarts().get(wantedGraph - 1);
        int last = index.graphStarts().get(wantedGraph);
        if (triples.isInFileOrder()) {
            first = index.triples().lowerBound(first, last, triples.start());
            last = index.triples().lowerBound(first, last, triples.end());
        }
        walksGraph = triples.isInFileOrder() || last - first <= triples.end() - triples.start();
        allCandidatesMatch = triples.isInFileOrder() && (o == ANY || p != ANY);
        if (walksGraph) {
            start = first;
            at = first;
            end = last;
            pair = -1;
        }
        return this;
    }

    /** Moves to the next match; false after the last. */
    @Override
    public boolean next() {
        while (nextCandidate()) {
            if (matches()) return true;
        }
        return false;
    }

    /** Takes one short step, to a quad that {@link #matches} or not; false after the last. */
    public boolean nextCandidate() {
        if (walksGraph) {
            if (at == end) return false;
            decode(index.triples().get(at++));
            graph = wantedGraph;
            return true;
        }
        if (at == end && !nextTriple()) return false;
        graph = wantedGraph == ANY ? index.graphs().get(at++) : wantedGraph;
        return true;
    }

    public boolean matches() {
        if (allCandidatesMatch) return true;
        if (!walksGraph) return index.contains(wantedGraph, triple);
        return (wantedPredicate == ANY || wantedPredicate == predicate)
                && (wantedObject == ANY || wantedObject == object);
    }

    private boolean nextTriple() {
        if (!triples.next()) return false;
        subject = triples.subject();
        predicate = triples.predicate();
        object = triples.object();
        triple = triples.positionInFile();
        if (wantedGraph == ANY) {
            start = index.firstQuad(triple);
            at = start;
            end = index.firstQuad(triple + 1);
        }
        return true;
    }

    /** A graph's triples ascend, so each search but the first starts from the triple before. */
    private void decode(int position) {
        PackedInts tripleStarts = bySubject.tripleStarts();
        PackedInts pairStarts = bySubject.pairStarts();
        if (pair < 0) {
            pair = tripleStarts.lowerBound(0, tripleStarts.size(), position + 1) - 1;
            subject = pairStarts.lowerBound(0, pairStarts.size(), pair + 1);
        } else {
            pair = tripleStarts.gallop(pair + 1, tripleStarts.size(), position + 1) - 1;
            subject = pairStarts.gallop(subject, pairStarts.size(), pair + 1);
        }
        predicate = dictionary.predicateTerm(bySubject.seconds().get(pair));
        object = dictionary.objectTerm(bySubject.thirds().get(position));
        triple = position;
    }

    /** About how many matches there are, wherever the cursor stands, without reading them. It is 0 only for none. */
    public long estimate() {
        if (walksGraph) return (long) end - start;
        if (wantedGraph != ANY || index.hasOneGraphForEachTriple()) return triples.count();
        if (isOneRangeOfQuads()) return (long) index.firstQuad(triples.end()) - index.firstQuad(triples.start());
        return (long) Math.ceil((double) triples.count()
                * index.graphs().size()
                / bySubject.thirds().size());
    }

    /** Whether {@link #estimate} is the number of matches. */
    public boolean isEstimateExact() {
        if (estimate() == 0) return true;
        return wantedGraph == ANY ? index.hasOneGraphForEachTriple() || isOneRangeOfQuads() : allCandidatesMatch;
    }

    private boolean isOneRangeOfQuads() {
        return triples.isInFileOrder() && (wantedObject == ANY || wantedPredicate != ANY);
    }

    /** Passes over the first matches of a cursor that was just opened. It takes no time for each if the estimate is exact. */
    public QuadCursor skip(long matches) {
        if (matches == 0) return this;
        if (walksGraph && allCandidatesMatch) {
            at += (int) Math.min(matches, end - at);
        } else if (wantedGraph == ANY && index.hasOneGraphForEachTriple()) {
            triples.skip(matches);
        } else if (wantedGraph == ANY && isOneRangeOfQuads()) {
            int quad = index.firstQuad(triples.start()) + (int) Math.min(matches, estimate());
            int holder = index.quadStarts().lowerBound(triples.start(), triples.end() + 1, quad + 1) - 1;
            seek(positionOf(holder, quad - index.firstQuad(holder)));
        } else {
            long left = matches;
            while (left > 0 && next()) left--;
        }
        return this;
    }

    /** Where the next candidate will be looked for. It is not negative, and the same in every process with this table. */
    public long position() {
        if (walksGraph) return at;
        return at == end ? positionOf(triples.position(), 0) : positionOf(triples.position() - 1, at - start);
    }

    private static long positionOf(int triplePosition, int quadsTaken) {
        return (long) quadsTaken << Integer.SIZE | triplePosition;
    }

    /** Returns to a {@link #position()} of the same pattern; false if it is none. */
    public boolean seek(long position) {
        if (walksGraph) {
            if (position < start || position > end) return false;
            at = (int) position;
            pair = -1;
            return true;
        }
        long taken = position >> Integer.SIZE;
        at = end;
        if (taken < 0 || !triples.seek((int) position)) return false;
        if (taken == 0) return true;
        if (!nextTriple() || taken >= end - start) return false;
        at += (int) taken;
        return true;
    }

    @Override
    public int subject() {
        return subject;
    }

    @Override
    public int predicate() {
        return predicate;
    }

    @Override
    public int object() {
        return object;
    }

    /** The term ID of the graph's name. */
    public int graph() {
        return dictionary.graphTerm(graph);
    }

    /** The graph's place in the order of the names, from 1. */
    public int graphNumber() {
        return graph;
    }
}
