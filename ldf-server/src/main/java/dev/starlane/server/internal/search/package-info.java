/** Finds resources by the words of their labels. Not public API. */
@NullMarked
package dev.starlane.server.internal.search;

import org.jspecify.annotations.NullMarked;
