/** PartKG2Vec (Priyadarshi, 2023): random walks over the partitions of a graph, and skip-gram vectors from them. */
@NullMarked
package dev.starlane.embedding.internal;

import org.jspecify.annotations.NullMarked;
