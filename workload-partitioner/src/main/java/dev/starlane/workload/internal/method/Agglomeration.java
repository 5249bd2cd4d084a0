package dev.starlane.workload.internal.method;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Hierarchical agglomerative clustering of sets, by their Jaccard distance. */
final class Agglomeration {
    private Agglomeration() {}

    static <T> double jaccardDistance(Set<T> first, Set<T> second) {
        long shared = first.stream().filter(second::contains).count();
        return 1 - (double) shared / (first.size() + second.size() - shared);
    }

    /** Merges the nearest clusters until {@code count} are left or they share nothing. A cluster lists its sets' indexes. */
    static <T> List<IntList> clusters(List<Set<T>> sets, Linkage linkage, int count) {
        double[][] distances = sets.stream()
                .map(first -> sets.stream()
                        .mapToDouble(second -> jaccardDistance(first, second))
                        .toArray())
                .toArray(double[][]::new);
        List<IntList> members = IntStream.range(0, sets.size())
                .<IntList>mapToObj(IntArrayList::of)
                .toList();
        IntList open = IntArrayList.toList(IntStream.range(0, sets.size()));
        while (open.size() > count) {
            int kept = open.getInt(0);
            int merged = open.getInt(1);
            for (int i = 0; i < open.size(); i++) {
                for (int j = i + 1; j < open.size(); j++) {
                    if (distances[open.getInt(i)][open.getInt(j)] >= distances[kept][merged]) continue;
                    kept = open.getInt(i);
                    merged = open.getInt(j);
                }
            }
            if (distances[kept][merged] >= 1) break;
            open.rem(merged);
            for (int other : open) {
                distances[kept][other] = linkage.distance(
                        distances[kept][other],
                        members.get(kept).size(),
                        distances[merged][other],
                        members.get(merged).size());
                distances[other][kept] = distances[kept][other];
            }
            members.get(kept).addAll(members.get(merged));
        }
        return open.intStream().mapToObj(members::get).toList();
    }
}
