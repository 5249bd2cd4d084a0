package dev.starlane.encode.internal;

import java.util.List;
import java.util.Map;

/**
 * Statements in IDs of their own, and the terms that those stand for, ready to be merged with others.
 *
 * @param termCount no ID is larger
 * @param terms in lists that are each sorted; no term is in two
 * @param statements for the tables that have any
 */
record EndedRun(int termCount, List<SortedTerms> terms, Map<Table, Statements> statements) {}
