/** The store on disk, and its cache of partitions. Not public API. */
@NullMarked
package dev.starlane.store.internal;

import org.jspecify.annotations.NullMarked;
