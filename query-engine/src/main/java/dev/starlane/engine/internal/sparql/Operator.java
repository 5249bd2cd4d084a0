package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.Rows;

/** A compiled graph pattern. It joins the rows that it is given with its own solutions, and may be run many times. */
interface Operator {
    Rows join(Rows input);
}
