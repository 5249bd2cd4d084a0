package dev.starlane.server.internal.web;

import dev.starlane.rdf.internal.Prefixes;

/** Short names for IRIs. */
public final class Names {
    /**
     * An IRI as a page shows it.
     *
     * @param lead a prefix with its colon, or else the namespace
     */
    public record Split(String lead, String text) {}

    private Names() {}

    public static Split of(String iri, Prefixes prefixes) {
        return prefixes.shorten(iri)
                .filter(name -> !name.endsWith(":"))
                .map(name -> new Split(name.substring(0, name.indexOf(':') + 1), name.substring(name.indexOf(':') + 1)))
                .orElseGet(() -> new Split(namespace(iri), local(iri)));
    }

    /** What follows the last separator, or the whole IRI if nothing does. */
    public static String local(String iri) {
        int start = 1 + Math.max(iri.lastIndexOf('#'), iri.lastIndexOf('/'));
        return start == iri.length() ? iri : iri.substring(start);
    }

    static String namespace(String iri) {
        return iri.substring(0, iri.length() - local(iri).length());
    }
}
