/** Reads Triple Pattern Fragments, with or without graphs and bindings, through their Hydra controls. */
@NullMarked
package dev.starlane.client.internal.hydra;

import org.jspecify.annotations.NullMarked;
