/** Undirected graphs, and cutting them into parts with few edges between them. */
@NullMarked
package dev.starlane.workload.internal.graph;

import org.jspecify.annotations.NullMarked;
