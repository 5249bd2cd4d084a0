/** Changes a store: {@link dev.starlane.update.StoreUpdater}. */
@NullMarked
package dev.starlane.update;

import org.jspecify.annotations.NullMarked;
