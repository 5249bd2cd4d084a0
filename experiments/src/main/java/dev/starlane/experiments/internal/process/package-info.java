/** Child processes, and what they cost. Reads {@code /proc}, so it needs Linux. */
@NullMarked
package dev.starlane.experiments.internal.process;

import org.jspecify.annotations.NullMarked;
