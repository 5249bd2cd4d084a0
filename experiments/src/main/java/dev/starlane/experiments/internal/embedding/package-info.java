/** Ways to judge an embedding. */
@NullMarked
package dev.starlane.experiments.internal.embedding;

import org.jspecify.annotations.NullMarked;
