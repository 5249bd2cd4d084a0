/** The Spark jobs. Spark schedules, shuffles and retries; the tasks run the same code as the {@code ldf} command. */
@NullMarked
package dev.starlane.spark;

import org.jspecify.annotations.NullMarked;
