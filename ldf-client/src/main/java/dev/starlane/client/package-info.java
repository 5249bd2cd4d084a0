/** The Starlane client library; start with {@link dev.starlane.client.StarlaneClient}. */
@NullMarked
package dev.starlane.client;

import org.jspecify.annotations.NullMarked;
