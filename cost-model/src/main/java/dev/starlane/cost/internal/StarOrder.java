package dev.starlane.cost.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/**
 * Stars in the order of joining, and what is expected after each.
 *
 * @param joined one longer than {@code stars}: first the bindings that the plan starts from
 */
record StarOrder(List<Star> stars, List<Estimate> joined) {
    private static final int STARTS_TRIED = 6;

    /** Tries the likeliest first stars, continues each with the smallest join that is no cross product, and keeps the best. */
    static StarOrder byJoinedRows(List<Star> stars, Estimate input, Function<Star, Estimate> estimates) {
        return stars.stream()
                .sorted(Comparator.comparingDouble(
                        star -> input.join(estimates.apply(star)).rows()))
                .limit(STARTS_TRIED)
                .map(first -> greedy(first, stars, input, estimates))
                .min(Comparator.comparingDouble(order ->
                        order.joined.stream().mapToDouble(Estimate::rows).sum()))
                .orElseThrow();
    }

    /** Always takes the smallest join next, as the published planners do. */
    static StarOrder smallestFirst(List<Star> stars, Estimate input, Function<Star, Estimate> estimates) {
        return greedy(best(stars, input, estimates), stars, input, estimates);
    }

    private static StarOrder greedy(Star first, List<Star> stars, Estimate input, Function<Star, Estimate> estimates) {
        List<Star> left = new ArrayList<>(stars);
        List<Star> order = new ArrayList<>();
        List<Estimate> joined = new ArrayList<>(List.of(input));
        while (!left.isEmpty()) {
            Estimate soFar = joined.get(order.size());
            Star next = order.isEmpty() ? first : best(left, soFar, estimates);
            left.remove(next);
            order.add(next);
            joined.add(soFar.join(estimates.apply(next)));
        }
        return new StarOrder(order, joined);
    }

    private static Star best(List<Star> stars, Estimate soFar, Function<Star, Estimate> estimates) {
        // A star with at most one row multiplies nothing, so it need not be connected.
        Comparator<Star> crossProductsLast =
                Comparator.comparing(star -> !soFar.sharesVariableWith(estimates.apply(star))
                        && estimates.apply(star).rows() > 1);
        return Collections.min(
                stars,
                crossProductsLast
                        .thenComparingDouble(star ->
                                (float) soFar.join(estimates.apply(star)).rows())
                        .thenComparingDouble(star -> estimates.apply(star).rows()));
    }

    double rowsAfter(int index) {
        return joined.get(index + 1).rows();
    }
}
