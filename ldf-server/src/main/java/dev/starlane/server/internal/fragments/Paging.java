package dev.starlane.server.internal.fragments;

import org.jspecify.annotations.Nullable;

/**
 * Where a page lies in its fragment.
 *
 * @param isExact whether the count is known to be
 * @param previous the paging parameters of the page before, if there is one and it can be named
 * @param next those of the page after; null on the last
 */
record Paging(
        long count,
        boolean isExact,
        @Nullable String previous,
        @Nullable String next) {}
