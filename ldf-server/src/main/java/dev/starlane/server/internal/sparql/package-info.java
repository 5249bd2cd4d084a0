/** The SPARQL 1.1 query protocol. Not public API. */
@NullMarked
package dev.starlane.server.internal.sparql;

import org.jspecify.annotations.NullMarked;
