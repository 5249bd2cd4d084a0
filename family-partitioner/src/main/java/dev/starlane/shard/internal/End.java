package dev.starlane.shard.internal;

import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/** An end of a triple, at which it may join another. */
public enum End {
    SUBJECT,
    OBJECT;

    public Node of(Triple pattern) {
        return this == SUBJECT ? pattern.getSubject() : pattern.getObject();
    }

    public int of(int subject, int object) {
        return this == SUBJECT ? subject : object;
    }
}
