/** What Starlane's own client asks for: plans, pages of stars, the catalog and partitions. Not public API. */
@NullMarked
package dev.starlane.server.internal.star;

import org.jspecify.annotations.NullMarked;
