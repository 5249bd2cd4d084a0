package dev.starlane.sort.internal;

/** Finds which of several sorted runs has the least item, in one comparison for each level of a tree of losers. */
public final class Tournament {
    /** Compares the runs' present items. */
    public interface Order {
        /** Whether a run's item goes before that of another. A run that has ended goes after all that have not. */
        boolean precedes(int run, int other);
    }

    private final Order order;

    /** Node 0 has the winner. Node n has the loser between nodes 2n and 2n + 1, and the runs are the leaves. */
    private final int[] nodes;

    /** Plays the first round among one or more runs. */
    public Tournament(int runs, Order order) {
        this.order = order;
        this.nodes = new int[runs];
        nodes[0] = play(1);
    }

    private int play(int node) {
        if (node >= nodes.length) return node - nodes.length;
        int left = play(2 * node);
        int right = play(2 * node + 1);
        boolean leftWins = order.precedes(left, right);
        nodes[node] = leftWins ? right : left;
        return leftWins ? left : right;
    }

    public int winner() {
        return nodes[0];
    }

    /** To be called once the winner has moved to its next item. Returns the new winner. */
    public int replay() {
        int winner = nodes[0];
        for (int node = (winner + nodes.length) >>> 1; node > 0; node >>>= 1) {
            int rival = nodes[node];
            if (order.precedes(rival, winner)) {
                nodes[node] = winner;
                winner = rival;
            }
        }
        nodes[0] = winner;
        return winner;
    }
}
