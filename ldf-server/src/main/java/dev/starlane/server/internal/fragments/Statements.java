package dev.starlane.server.internal.fragments;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Writes metadata subject by subject, from text in the form of {@link Terms}. */
public final class Statements {
    public static final String TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
    public static final String SEE_ALSO = "http://www.w3.org/2000/01/rdf-schema#seeAlso";
    public static final String SD = "http://www.w3.org/ns/sparql-service-description#";
    static final String VOID = "http://rdfs.org/ns/void#";

    private final StatementWriter out;
    private byte[] subject = {};

    public Statements(StatementWriter out) {
        this.out = out;
    }

    public Statements about(String term) {
        subject = term.getBytes(UTF_8);
        return this;
    }

    Statements say(String predicate, byte[] object) {
        out.triple(subject, predicate.getBytes(UTF_8), object);
        return this;
    }

    public Statements say(String predicate, String object) {
        return say(predicate, object.getBytes(UTF_8));
    }

    Statements say(String predicate, long number) {
        return say(predicate, "\"" + number + "\"^^<http://www.w3.org/2001/XMLSchema#integer>");
    }
}
