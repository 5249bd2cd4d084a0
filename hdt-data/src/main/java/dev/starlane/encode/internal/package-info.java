/** Turns unsorted statements into HDT files in bounded memory, through sorted runs. */
@NullMarked
package dev.starlane.encode.internal;

import org.jspecify.annotations.NullMarked;
