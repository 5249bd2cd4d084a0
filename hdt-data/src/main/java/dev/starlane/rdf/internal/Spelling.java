package dev.starlane.rdf.internal;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Finds the word that a typo stands for. */
public final class Spelling {
    private static final int LONGEST_WORD = 64;

    private Spelling() {}

    /** The nearest known word, if one is a slip or two away, or begins or abbreviates as the typed one does. */
    public static Optional<String> nearest(String typed, Collection<String> known) {
        String word = bare(typed);
        if (word.length() < 2 || word.length() > LONGEST_WORD) return Optional.empty();
        return known.stream()
                .filter(each -> slips(word, bare(each)) <= Math.max(1, word.length() / 3)
                        || bare(each).startsWith(word)
                        || abbreviates(bare(each), word))
                .min(Comparator.<String>comparingInt(each -> slips(word, bare(each)))
                        .thenComparing(each -> !bare(each).startsWith(word)));
    }

    private static String bare(String word) {
        return word.replaceFirst("^-+", "").toLowerCase(Locale.ROOT);
    }

    /** As "ttl" does "turtle". */
    private static boolean abbreviates(String shorter, String word) {
        int matched = 0;
        for (int i = 0; i < word.length() && matched < shorter.length(); i++) {
            if (word.charAt(i) == shorter.charAt(matched)) matched++;
        }
        return matched > 1 && matched == shorter.length() && shorter.charAt(0) == word.charAt(0);
    }

    /** The letters to add, drop, change or swap with a neighbour: the optimal string alignment distance. */
    private static int slips(String a, String b) {
        int[][] cost = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int changed = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(changed, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], 1 + cost[i - 2][j - 2]);
                }
            }
        }
        return cost[a.length()][b.length()];
    }
}
