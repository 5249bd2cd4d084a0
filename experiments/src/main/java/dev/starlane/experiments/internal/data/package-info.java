/** Graphs, workloads and right answers, prepared once and kept in the work directory. */
@NullMarked
package dev.starlane.experiments.internal.data;

import org.jspecify.annotations.NullMarked;
