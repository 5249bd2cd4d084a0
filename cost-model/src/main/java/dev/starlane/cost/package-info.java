/** The strategies that decide where a query's stars run. */
@NullMarked
package dev.starlane.cost;

import org.jspecify.annotations.NullMarked;
