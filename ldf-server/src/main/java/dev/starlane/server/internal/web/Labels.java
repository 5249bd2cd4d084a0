package dev.starlane.server.internal.web;

import java.util.List;

/** The names that a dataset gives its terms. */
public final class Labels {
    /** The predicates that name a resource, the best first. */
    public static final List<String> PREDICATES = List.of(
            "http://www.w3.org/2004/02/skos/core#prefLabel",
            "http://www.w3.org/2000/01/rdf-schema#label",
            "http://schema.org/name",
            "https://schema.org/name",
            "http://purl.org/dc/terms/title",
            "http://purl.org/dc/elements/1.1/title",
            "http://xmlns.com/foaf/0.1/name",
            "http://www.w3.org/2006/vcard/ns#fn",
            "http://www.geonames.org/ontology#name");

    private Labels() {}
}
