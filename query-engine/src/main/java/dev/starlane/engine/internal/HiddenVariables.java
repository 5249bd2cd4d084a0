package dev.starlane.engine.internal;

import org.apache.jena.sparql.core.Var;

/** Makes variables that no query can name. */
public final class HiddenVariables {
    /** In a source's answer, the index of the key that a row extends. */
    public static final Var KEY = Var.alloc("#key");

    private int count;

    /** A variable for terms. */
    public Var variable() {
        return Var.alloc("~" + count++);
    }

    /** A variable for row numbers. It holds no terms, and 0 in it is a number like any other. */
    public Var tag() {
        return Var.alloc("#" + count++);
    }

    public static boolean isTag(Var variable) {
        return variable.getVarName().startsWith("#");
    }

    /** Whether a variable is one that {@code SELECT *} returns. */
    public static boolean isNamed(Var variable) {
        return Var.isNamedVar(variable)
                && !isTag(variable)
                && !variable.getVarName().startsWith("~");
    }
}
