/** SPARQL endpoints, as sources and for SERVICE. */
@NullMarked
package dev.starlane.client.internal.sparql;

import org.jspecify.annotations.NullMarked;
