/** Finds a shard map's stores and servers, and follows it when it is replaced. */
@NullMarked
package dev.starlane.client.internal.shard;

import org.jspecify.annotations.NullMarked;
