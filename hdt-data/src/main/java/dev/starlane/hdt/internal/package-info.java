/** The HDT format, its index, and pattern matching on IDs. Not public API. */
@NullMarked
package dev.starlane.hdt.internal;

import org.jspecify.annotations.NullMarked;
