/** Reads and writes RDF and other text files. Not public API. */
@NullMarked
package dev.starlane.rdf.internal;

import org.jspecify.annotations.NullMarked;
