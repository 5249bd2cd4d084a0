/** What every part of Starlane's public API shares. */
@NullMarked
package dev.starlane;

import org.jspecify.annotations.NullMarked;
