package dev.starlane.cost.internal;

import dev.starlane.family.internal.PartitionKey;
import java.util.function.Predicate;

/**
 * What a planner knows of the server.
 *
 * @param cpuLoad the machine's, from 0 to 1
 * @param queueSeconds how long work that is already admitted will keep a new request waiting
 * @param secondsPerStep the measured time of one index step
 * @param cutSecondsPerTriple the measured time to cut and compress a partition, for each of its triples
 * @param spareBytesPerSecond what its network has left
 * @param isCut whether a partition can be sent without cutting it first
 */
public record ServerState(
        double cpuLoad,
        double queueSeconds,
        double secondsPerStep,
        double cutSecondsPerTriple,
        double spareBytesPerSecond,
        Predicate<PartitionKey> isCut) {}
