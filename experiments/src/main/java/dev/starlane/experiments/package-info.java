/** The {@code bench} command and its experiments. */
@NullMarked
package dev.starlane.experiments;

import org.jspecify.annotations.NullMarked;
