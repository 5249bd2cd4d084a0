/** SPARQL's algebra, evaluated a batch at a time. Not public API. */
@NullMarked
package dev.starlane.engine.internal.sparql;

import org.jspecify.annotations.NullMarked;
