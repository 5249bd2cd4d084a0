/** What a client's queries share, and how it finds out what a source is. Not public API. */
@NullMarked
package dev.starlane.client.internal;

import org.jspecify.annotations.NullMarked;
