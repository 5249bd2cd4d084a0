/** Builds stores: the directories that a Starlane server publishes. */
@NullMarked
package dev.starlane.store;

import org.jspecify.annotations.NullMarked;
