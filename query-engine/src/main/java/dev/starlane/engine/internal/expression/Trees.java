package dev.starlane.engine.internal.expression;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Walks over trees that may be deeper than the stack. */
public final class Trees {
    private Trees() {}

    /** Every node, each before its children. */
    static <N> List<N> preorder(N root, Function<N, List<N>> children) {
        List<N> nodes = new ArrayList<>();
        Deque<N> open = new ArrayDeque<>(List.of(root));
        while (!open.isEmpty()) {
            N node = open.pop();
            nodes.add(node);
            List<N> below = children.apply(node);
            for (int i = below.size() - 1; i >= 0; i--) open.push(below.get(i));
        }
        return nodes;
    }

    /** The root's result, where each node's is made from those of its children, from left to right. */
    public static <N, R> R fold(N root, Function<N, List<N>> children, BiFunction<N, List<R>, R> combine) {
        Deque<Visit<N, R>> path = new ArrayDeque<>();
        path.push(new Visit<>(root, children.apply(root), new ArrayList<>()));
        while (true) {
            Visit<N, R> visit = path.element();
            if (visit.results.size() < visit.children.size()) {
                N child = visit.children.get(visit.results.size());
                path.push(new Visit<>(child, children.apply(child), new ArrayList<>()));
            } else {
                R result = combine.apply(path.pop().node, visit.results);
                if (path.isEmpty()) return result;
                path.element().results.add(result);
            }
        }
    }

    private record Visit<N, R>(N node, List<N> children, List<R> results) {}
}
