/** Designs a dataset's shards, writes them, and adapts them to a new workload. */
@NullMarked
package dev.starlane.workload.internal;

import org.jspecify.annotations.NullMarked;
