/** Queries against a Starlane server: plans, pages and cached partitions. Not public API. */
@NullMarked
package dev.starlane.client.internal.star;

import org.jspecify.annotations.NullMarked;
