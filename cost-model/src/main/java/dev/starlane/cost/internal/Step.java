package dev.starlane.cost.internal;

import dev.starlane.family.internal.PartitionKey;
import java.util.List;

/**
 * One star of a plan, joined to the steps before it.
 *
 * @param partitions for {@link Site#CLIENT}: the union of the star's matches in each of these is its complete answer
 * @param estimatedRows the solutions expected after this step
 * @param rentSeconds the time that owning this star's partitions would have saved
 */
public record Step(
        Star star, Site site, List<PartitionKey> partitions, double estimatedRows, double rentSeconds, String reason) {
    public Step {
        partitions = List.copyOf(partitions);
        if (partitions.isEmpty() == (site == Site.CLIENT)) {
            throw new IllegalArgumentException("partitions go with the client, and only there");
        }
    }
}
