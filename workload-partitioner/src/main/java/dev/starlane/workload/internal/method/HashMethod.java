package dev.starlane.workload.internal.method;

import dev.starlane.shard.internal.Rule;

/** By a hash of the subject, so that stars stay whole and a client can work out where a subject is. */
public record HashMethod() implements ShardMethod {
    public static final String NAME = "hash";

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Placement place(Job job) {
        return Placement.of(Rule.hash(job.shards()), job);
    }
}
