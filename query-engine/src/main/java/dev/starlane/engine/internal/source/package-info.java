/** Sources of solutions: a graph at hand, a plan's steps, and merges of other sources. Not public API. */
@NullMarked
package dev.starlane.engine.internal.source;

import org.jspecify.annotations.NullMarked;
