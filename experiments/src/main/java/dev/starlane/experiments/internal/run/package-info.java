/** Emulated links, and the loops that drive clients over them. */
@NullMarked
package dev.starlane.experiments.internal.run;

import org.jspecify.annotations.NullMarked;
