package dev.starlane.server.internal.web;

import java.util.Map;
import org.apache.jena.vocabulary.DCAT;
import org.apache.jena.vocabulary.DCTerms;
import org.apache.jena.vocabulary.OWL;
import org.apache.jena.vocabulary.RDF;
import org.apache.jena.vocabulary.RDFS;
import org.apache.jena.vocabulary.SKOS;
import org.apache.jena.vocabulary.XSD;
import org.jspecify.annotations.Nullable;

/** Short names for IRIs. Pages use only the prefixes that everyone knows, since they do not show what one stands for. */
final class Names {
    private static final Map<String, String> WELL_KNOWN = Map.of(
            RDF.uri,
            "rdf",
            RDFS.uri,
            "rdfs",
            XSD.NS,
            "xsd",
            OWL.NS,
            "owl",
            SKOS.uri,
            "skos",
            DCTerms.NS,
            "dcterms",
            DCAT.NS,
            "dcat",
            "http://xmlns.com/foaf/0.1/",
            "foaf",
            "http://schema.org/",
            "schema",
            "http://www.w3.org/ns/prov#",
            "prov");

    private Names() {}

    /** What follows the last separator, or the whole IRI if nothing does. */
    static String local(String iri) {
        int start = 1 + Math.max(iri.lastIndexOf('#'), iri.lastIndexOf('/'));
        return start == iri.length() ? iri : iri.substring(start);
    }

    static String namespace(String iri) {
        return iri.substring(0, iri.length() - local(iri).length());
    }

    static @Nullable String prefix(String namespace) {
        return WELL_KNOWN.get(namespace);
    }

    /** What stands before the local name on a page. */
    static String lead(String iri) {
        String prefix = prefix(namespace(iri));
        return prefix == null ? namespace(iri) : prefix + ":";
    }
}
