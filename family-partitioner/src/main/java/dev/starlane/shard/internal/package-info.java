/** The shard map: what a client must know of a dataset that is split over several stores. */
@NullMarked
package dev.starlane.shard.internal;

import org.jspecify.annotations.NullMarked;
