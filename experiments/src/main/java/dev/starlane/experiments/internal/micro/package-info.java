/** JMH benchmarks of the inner loops. */
@NullMarked
package dev.starlane.experiments.internal.micro;

import org.jspecify.annotations.NullMarked;
