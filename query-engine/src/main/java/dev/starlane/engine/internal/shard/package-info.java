/** Queries over a dataset that is split into shards. */
@NullMarked
package dev.starlane.engine.internal.shard;

import org.jspecify.annotations.NullMarked;
