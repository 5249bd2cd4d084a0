/** Stars, cardinalities, costs and plans. Pure: load and link are passed in. Not public API. */
@NullMarked
package dev.starlane.cost.internal;

import org.jspecify.annotations.NullMarked;
