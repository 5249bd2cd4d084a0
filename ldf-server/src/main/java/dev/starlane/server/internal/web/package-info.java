/** The pages for browsers. */
@NullMarked
package dev.starlane.server.internal.web;

import org.jspecify.annotations.NullMarked;
