/** Requests with retries, limits and measurement. Not public API. */
@NullMarked
package dev.starlane.client.internal.http;

import org.jspecify.annotations.NullMarked;
