/** The embeddable Starlane server; start with {@link dev.starlane.server.StarlaneServer}. */
@NullMarked
package dev.starlane.server;

import org.jspecify.annotations.NullMarked;
