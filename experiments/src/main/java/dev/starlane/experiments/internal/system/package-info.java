/** The servers and clients that are measured. */
@NullMarked
package dev.starlane.experiments.internal.system;

import org.jspecify.annotations.NullMarked;
