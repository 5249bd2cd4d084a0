/** The methods that give each triple a home. */
@NullMarked
package dev.starlane.workload.internal.method;

import org.jspecify.annotations.NullMarked;
