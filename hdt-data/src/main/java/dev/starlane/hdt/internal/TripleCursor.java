package dev.starlane.hdt.internal;

/** Walks the matches of a triple pattern in a fixed order. Reusable, for one thread. All IDs are term IDs. */
public final class TripleCursor implements ScannableGraph.Scan {
    /** Matches any term. */
    public static final int ANY = 0;

    private enum Order {
        SPO,
        PSO,
        OPS
    }

    private final IndexedGraph graph;
    private final TermDictionary dictionary;
    private Order order = Order.SPO;
    private Permutation triples;
    private int firstPair;
    private int endPair;
    private int start;
    private int end;
    private int position;
    private boolean firstIsFree;
    /** No order has subject and object side by side, so S?O searches each of the subject's runs for this object. */
    private int soughtObject;

    private int pair;
    private int pairEnd;
    private int runShift;
    private int first;
    private int second;
    private int third;

    TripleCursor(IndexedGraph graph) {
        this.graph = graph;
        this.dictionary = graph.dictionary();
        this.triples = graph.bySubject();
    }

    /** Starts before the first match. A term that cannot stand in its position, or a negative ID, matches nothing. */
    public TripleCursor open(int subject, int predicate, int object) {
        start = 0;
        end = 0;
        position = 0;
        soughtObject = ANY;
        int p = predicate == ANY ? ANY : dictionary.predicateNumber(predicate);
        int o = dictionary.objectNumber(object);
        if ((subject | object) < 0
                || subject > dictionary.subjectCount()
                || (p == ANY && predicate != ANY)
                || (o == ANY && object != ANY)) {
            return this;
        }
        if (subject != ANY || (p == ANY && o == ANY)) {
            if (p == ANY) soughtObject = o;
            narrow(Order.SPO, graph.bySubject(), subject, p, o);
        } else if (o != ANY) {
            narrow(Order.OPS, graph.byObject(), o, p, ANY);
        } else {
            narrow(Order.PSO, graph.byPredicate(), p, ANY, ANY);
        }
        return this;
    }

    private void narrow(Order chosen, Permutation permutation, int a, int b, int c) {
        order = chosen;
        triples = permutation;
        firstIsFree = a == ANY;
        first = firstIsFree ? 1 : a;
        firstPair = firstIsFree ? 0 : permutation.pairStarts().get(a - 1);
        endPair = firstIsFree
                ? permutation.seconds().size()
                : permutation.pairStarts().get(a);
        if (b != ANY) {
            firstPair = permutation.seconds().indexOf(firstPair, endPair, b);
            if (firstPair < 0) return;
            endPair = firstPair + 1;
        }
        int from = permutation.tripleStarts().get(firstPair);
        int to = permutation.tripleStarts().get(endPair);
        if (b != ANY && c != ANY) {
            from = permutation.thirds().indexOf(from, to, c);
            if (from < 0) return;
            to = from + 1;
        }
        start = from;
        end = to;
        position = from;
        pair = firstPair - 1;
        pairEnd = from;
    }

    /** Moves to the next match; false after the last. */
    @Override
    public boolean next() {
        while (position < end) {
            if (position >= pairEnd) enter(pair + 1);
            if (soughtObject == ANY) {
                third = triples.thirds().get(runShift + position++);
                return true;
            }
            int found = triples.thirds().indexOf(position, pairEnd, soughtObject);
            position = found < 0 ? pairEnd : found + 1;
            if (found >= 0) {
                third = soughtObject;
                return true;
            }
        }
        return false;
    }

    private void enter(int nextPair) {
        pair = nextPair;
        pairEnd = triples.tripleStarts().get(pair + 1);
        second = triples.seconds().get(pair);
        runShift = order == Order.PSO
                ? triples.runStarts().get(pair) - triples.tripleStarts().get(pair)
                : 0;
        while (firstIsFree && triples.pairStarts().get(first) <= pair) first++;
    }

    /** The exact number of matches, wherever the cursor stands. */
    public int count() {
        if (soughtObject == ANY || start == end) return end - start;
        int count = 0;
        for (int i = firstPair; i < endPair; i++) {
            if (triples.thirds()
                            .indexOf(
                                    triples.tripleStarts().get(i),
                                    triples.tripleStarts().get(i + 1),
                                    soughtObject)
                    >= 0) {
                count++;
            }
        }
        return count;
    }

    /** Passes over some matches, in time that does not grow with their number. */
    public TripleCursor skip(long matches) {
        if (soughtObject == ANY) {
            seek((int) Math.min(end, position + Math.min(matches, end)));
        } else {
            long left = matches;
            while (left > 0 && next()) left--;
        }
        return this;
    }

    /** Where the next match will be looked for. The current match is one before. */
    int position() {
        return position;
    }

    /** The first and the last {@link #position()}. */
    int start() {
        return start;
    }

    int end() {
        return end;
    }

    /** Whether positions are those of the HDT file. */
    boolean isInFileOrder() {
        return order == Order.SPO;
    }

    /** The position in the HDT file of the current match. */
    int positionInFile() {
        if (order != Order.OPS) return runShift + position - 1;
        Permutation file = graph.bySubject();
        int filePair = file.seconds()
                .lowerBound(file.pairStarts().get(third - 1), file.pairStarts().get(third), second);
        return file.thirds()
                .lowerBound(
                        file.tripleStarts().get(filePair), file.tripleStarts().get(filePair + 1), first);
    }

    /** Returns to a {@link #position()} of the same pattern; false if it is none. */
    boolean seek(int target) {
        if (target < start || target > end) return false;
        position = target;
        if (target < end) {
            int holder = triples.tripleStarts().lowerBound(firstPair, endPair, target + 1) - 1;
            if (firstIsFree) first = triples.pairStarts().lowerBound(0, triples.firstCount(), holder + 1);
            enter(holder);
        }
        return true;
    }

    @Override
    public int subject() {
        return order == Order.SPO ? first : order == Order.PSO ? second : third;
    }

    @Override
    public int predicate() {
        return dictionary.predicateTerm(order == Order.PSO ? first : second);
    }

    @Override
    public int object() {
        return dictionary.objectTerm(order == Order.OPS ? first : third);
    }
}
