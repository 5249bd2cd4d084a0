package dev.starlane.update;

/**
 * What an update did, or in a dry run would do. Adding a statement that is there, or removing one that is not, does not
 * count. A statement that one operation removes and a later one adds again may count as both.
 *
 * @param added triples, each counted once for every graph that it was added to
 * @param removed counted in the same way
 */
public record UpdateReport(long added, long removed) {}
