/** Batches of term IDs, the state of a query, and the contract of a source. Not public API. */
@NullMarked
package dev.starlane.engine.internal;

import org.jspecify.annotations.NullMarked;
