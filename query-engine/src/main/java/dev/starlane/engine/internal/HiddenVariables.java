package dev.starlane.engine.internal;

import java.util.concurrent.atomic.AtomicInteger;
import org.apache.jena.sparql.core.Var;

/** Makes variables that no query can name. */
public final class HiddenVariables {
    /** In a source's answer, the index of the key that a row extends. */
    public static final Var KEY = Var.alloc("#key");

    private final AtomicInteger count = new AtomicInteger();

    /** A variable for terms. */
    public Var variable() {
        return Var.alloc("~" + count.getAndIncrement());
    }

    /** The same, with a name that tells the reader of a plan what it holds. */
    public Var variable(String content) {
        return Var.alloc("~" + content + count.getAndIncrement());
    }

    /** A variable that stands for one of an inner scope. */
    public Var renamed(Var written) {
        return Var.alloc(written.getVarName() + "~" + count.getAndIncrement());
    }

    /** A variable for numbers. It holds no terms, and 0 in it is a number like any other. */
    public Var tag() {
        return Var.alloc("#" + count.getAndIncrement());
    }

    public static boolean isTag(Var variable) {
        return variable.getVarName().startsWith("#");
    }

    /** A variable as the query wrote it, if it did. */
    public static Var written(Var variable) {
        int end = variable.getVarName().indexOf('~');
        return end > 0 ? Var.alloc(variable.getVarName().substring(0, end)) : variable;
    }
}
