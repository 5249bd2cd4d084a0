/** What crosses the wire between Starlane's client and server; see docs/protocol.md. Not public API. */
@NullMarked
package dev.starlane.protocol.internal;

import org.jspecify.annotations.NullMarked;
