package dev.starlane.server.internal.fragments;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Writes metadata subject by subject, from text in the form of {@link Terms}. */
final class Statements {
    private final StatementWriter out;
    private byte[] subject = {};

    Statements(StatementWriter out) {
        this.out = out;
    }

    Statements about(String term) {
        subject = term.getBytes(UTF_8);
        return this;
    }

    Statements say(String predicate, byte[] object) {
        out.triple(subject, predicate.getBytes(UTF_8), object);
        return this;
    }

    Statements say(String predicate, String object) {
        return say(predicate, object.getBytes(UTF_8));
    }

    Statements say(String predicate, long number) {
        return say(predicate, "\"" + number + "\"^^<http://www.w3.org/2001/XMLSchema#integer>");
    }
}
