/** Turns SPARQL Update, RDF files and RDF Patch into a store's next version. No part of the public API. */
@NullMarked
package dev.starlane.update.internal;

import org.jspecify.annotations.NullMarked;
