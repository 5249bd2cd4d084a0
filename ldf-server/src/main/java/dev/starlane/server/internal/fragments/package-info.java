/** Hydra fragments for any client: TPF, QPF, brTPF and SPF. Not public API. */
@NullMarked
package dev.starlane.server.internal.fragments;

import org.jspecify.annotations.NullMarked;
