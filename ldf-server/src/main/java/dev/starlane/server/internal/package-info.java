/** The server's datasets, settings and HTTP plumbing. Not public API. */
@NullMarked
package dev.starlane.server.internal;

import org.jspecify.annotations.NullMarked;
