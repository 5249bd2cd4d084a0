/** Families, the catalog that describes them, and the partitions cut from them. Not public API. */
@NullMarked
package dev.starlane.family.internal;

import org.jspecify.annotations.NullMarked;
