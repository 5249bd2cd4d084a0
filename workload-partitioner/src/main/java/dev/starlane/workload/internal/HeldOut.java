package dev.starlane.workload.internal;

import dev.starlane.family.internal.Workload;
import dev.starlane.hdt.internal.Failures;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** A workload in two parts: one to design shards for, and one to judge them by. */
public record HeldOut(Workload training, Workload test) {
    /** Holds out a share of the distinct queries, at random, leaving at least one in each part. */
    public static HeldOut of(Workload workload, double share, long seed) {
        List<Workload.Entry> entries = new ArrayList<>(workload.entries());
        if (entries.size() < 2) {
            throw Failures.badInput("The workload needs two different queries, so that one can be held out");
        }
        Collections.shuffle(entries, new Random(seed));
        int held = (int) Math.max(1, Math.min(entries.size() - 1, Math.round(share * entries.size())));
        return new HeldOut(new Workload(entries.subList(held, entries.size())), new Workload(entries.subList(0, held)));
    }
}
