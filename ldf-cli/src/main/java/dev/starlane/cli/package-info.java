/** The {@code ldf} command. It handles arguments and leaves the work to the other modules. */
@NullMarked
package dev.starlane.cli;

import org.jspecify.annotations.NullMarked;
