package dev.starlane.hdt.internal;

import java.util.Arrays;

/**
 * All triples sorted in one order of their three positions, as a trie of HDT IDs. A <em>pair</em> is a distinct
 * combination of the first two positions. Every prefix is one range of triple positions, which gives exact counts
 * and lets a cursor jump to any offset.
 *
 * @param pairStarts for each first ID less one, its first pair; then the number of pairs
 * @param seconds for each pair, its second ID
 * @param tripleStarts for each pair, the position of its first triple; then the number of triples
 * @param thirds the third IDs, in one sorted run for each pair
 * @param runStarts for each pair, where its run is in {@code thirds}; PSO borrows the runs of SPO
 */
record Permutation(
        PackedInts pairStarts, PackedInts seconds, PackedInts tripleStarts, PackedInts thirds, PackedInts runStarts) {
    int firstCount() {
        return pairStarts.size() - 1;
    }

    /** Derives PSO from SPO with a counting sort of the pairs. */
    Permutation predicateOrder(int predicateCount) {
        int pairs = seconds.size();
        int[] nextPair = new int[predicateCount + 1];
        int[] nextTriple = new int[predicateCount + 1];
        for (int pair = 0; pair < pairs; pair++) {
            nextPair[seconds.get(pair)]++;
            nextTriple[seconds.get(pair)] += tripleStarts.get(pair + 1) - tripleStarts.get(pair);
        }
        Arrays.parallelPrefix(nextPair, Integer::sum);
        Arrays.parallelPrefix(nextTriple, Integer::sum);
        PackedInts starts = PackedInts.allocate(predicateCount + 1, pairs);
        for (int i = 0; i <= predicateCount; i++) starts.set(i, nextPair[i]);
        PackedInts subjects = PackedInts.allocate(pairs, firstCount());
        PackedInts positions = PackedInts.allocate(pairs + 1, thirds.size());
        PackedInts runs = PackedInts.allocate(pairs, thirds.size());
        for (int subject = 1, pair = 0; subject <= firstCount(); subject++) {
            for (int end = pairStarts.get(subject); pair < end; pair++) {
                int bucket = seconds.get(pair) - 1;
                int target = nextPair[bucket]++;
                subjects.set(target, subject);
                positions.set(target, nextTriple[bucket]);
                runs.set(target, tripleStarts.get(pair));
                nextTriple[bucket] += tripleStarts.get(pair + 1) - tripleStarts.get(pair);
            }
        }
        positions.set(pairs, thirds.size());
        return new Permutation(starts, subjects, positions, thirds, runs);
    }

    /** Derives OPS from PSO. A stable counting sort by object keeps each object's triples in PS order. */
    Permutation objectOrder(int subjectCount, int objectCount) {
        int triples = thirds.size();
        int[] next = new int[objectCount + 1];
        for (int i = 0; i < triples; i++) next[thirds.get(i)]++;
        for (int i = 1; i <= objectCount; i++) next[i] += next[i - 1];
        PackedInts subjects = PackedInts.allocate(triples, subjectCount);
        // Only the first triple of each pair notes its predicate, which marks where pairs begin.
        PackedInts openedBy = PackedInts.allocate(triples, firstCount());
        int[] lastPredicate = new int[objectCount];
        int pairs = 0;
        for (int predicate = 1, pair = 0; predicate <= firstCount(); predicate++) {
            for (int lastPair = pairStarts.get(predicate); pair < lastPair; pair++) {
                int subject = seconds.get(pair);
                int at = runStarts.get(pair);
                for (int end = at + tripleStarts.get(pair + 1) - tripleStarts.get(pair); at < end; at++) {
                    int bucket = thirds.get(at) - 1;
                    int target = next[bucket]++;
                    subjects.set(target, subject);
                    if (lastPredicate[bucket] != predicate) {
                        lastPredicate[bucket] = predicate;
                        openedBy.set(target, predicate);
                        pairs++;
                    }
                }
            }
        }
        PackedInts starts = PackedInts.allocate(objectCount + 1, pairs);
        PackedInts predicates = PackedInts.allocate(pairs, firstCount());
        PackedInts positions = PackedInts.allocate(pairs + 1, triples);
        for (int object = 1, pair = 0, at = 0; object <= objectCount; object++) {
            for (; at < next[object - 1]; at++) {
                int predicate = openedBy.get(at);
                if (predicate != 0) {
                    predicates.set(pair, predicate);
                    positions.set(pair++, at);
                }
            }
            starts.set(object, pair);
        }
        positions.set(pairs, triples);
        return new Permutation(starts, predicates, positions, subjects, positions);
    }
}
