/** Keeps and sorts more data than fits the heap. */
@NullMarked
package dev.starlane.sort.internal;

import org.jspecify.annotations.NullMarked;
