package dev.starlane.rdf.internal;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Namespaces by their prefixes, to shorten IRIs with and to expand prefixed names. Immutable. */
public final class Prefixes {
    /** Has no prefix, and so shortens nothing. */
    public static final Prefixes NONE = new Prefixes(Map.of(), Map.of());

    private static final Prefixes WELL_KNOWN = new Prefixes(
            new TreeMap<>(Map.ofEntries(
                    Map.entry("as", "https://www.w3.org/ns/activitystreams#"),
                    Map.entry("bibo", "http://purl.org/ontology/bibo/"),
                    Map.entry("cc", "http://creativecommons.org/ns#"),
                    Map.entry("crm", "http://www.cidoc-crm.org/cidoc-crm/"),
                    Map.entry("dbo", "http://dbpedia.org/ontology/"),
                    Map.entry("dbp", "http://dbpedia.org/property/"),
                    Map.entry("dbr", "http://dbpedia.org/resource/"),
                    Map.entry("dc", "http://purl.org/dc/elements/1.1/"),
                    Map.entry("dcat", "http://www.w3.org/ns/dcat#"),
                    Map.entry("dcterms", "http://purl.org/dc/terms/"),
                    Map.entry("doap", "http://usefulinc.com/ns/doap#"),
                    Map.entry("fn", "http://www.w3.org/2005/xpath-functions#"),
                    Map.entry("foaf", "http://xmlns.com/foaf/0.1/"),
                    Map.entry("geo", "http://www.opengis.net/ont/geosparql#"),
                    Map.entry("gn", "http://www.geonames.org/ontology#"),
                    Map.entry("hydra", "http://www.w3.org/ns/hydra/core#"),
                    Map.entry("math", "http://www.w3.org/2005/xpath-functions/math#"),
                    Map.entry("oa", "http://www.w3.org/ns/oa#"),
                    Map.entry("org", "http://www.w3.org/ns/org#"),
                    Map.entry("owl", "http://www.w3.org/2002/07/owl#"),
                    Map.entry("prov", "http://www.w3.org/ns/prov#"),
                    Map.entry("qb", "http://purl.org/linked-data/cube#"),
                    Map.entry("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
                    Map.entry("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
                    Map.entry("schema", "http://schema.org/"),
                    Map.entry("sd", "http://www.w3.org/ns/sparql-service-description#"),
                    Map.entry("sdo", "https://schema.org/"),
                    Map.entry("sh", "http://www.w3.org/ns/shacl#"),
                    Map.entry("skos", "http://www.w3.org/2004/02/skos/core#"),
                    Map.entry("skosxl", "http://www.w3.org/2008/05/skos-xl#"),
                    Map.entry("sosa", "http://www.w3.org/ns/sosa/"),
                    Map.entry("time", "http://www.w3.org/2006/time#"),
                    Map.entry("vann", "http://purl.org/vocab/vann/"),
                    Map.entry("vcard", "http://www.w3.org/2006/vcard/ns#"),
                    Map.entry("void", "http://rdfs.org/ns/void#"),
                    Map.entry("wd", "http://www.wikidata.org/entity/"),
                    Map.entry("wdt", "http://www.wikidata.org/prop/direct/"),
                    Map.entry("wgs", "http://www.w3.org/2003/01/geo/wgs84_pos#"),
                    Map.entry("xsd", "http://www.w3.org/2001/XMLSchema#"))),
            Map.of());

    private final Map<String, String> all;
    private final Map<String, String> declared;
    private final Abbreviations abbreviations;

    private Prefixes(Map<String, String> all, Map<String, String> declared) {
        this.all = Collections.unmodifiableMap(all);
        this.declared = Collections.unmodifiableMap(declared);
        Map<String, String> preferred = new HashMap<>();
        Set<String> named = new HashSet<>();
        all.forEach((name, namespace) -> {
            if (named.add(namespace)) preferred.put(name, namespace);
        });
        this.abbreviations = new Abbreviations(preferred);
    }

    /** The prefixes of widely used vocabularies. */
    public static Prefixes wellKnown() {
        return WELL_KNOWN;
    }

    /** Fails unless Turtle and SPARQL can declare a prefix. */
    public static void check(String name, String namespace) {
        String flaw = Iris.flaw(namespace);
        if (flaw != null) throw Failures.badInput("The namespace '" + namespace + "' " + flaw);
        if (!Abbreviations.canDeclare(name, namespace)) {
            throw Failures.badInput("'" + name + "' is not a prefix such as ex, without a colon");
        }
    }

    /** Whether some text is an absolute IRI without a flaw. */
    public static boolean isIri(String text) {
        return Iris.flaw(text) == null;
    }

    /**
     * These and some more, which win where they have the same name or the same namespace. Of two new names for one
     * namespace, the first shortens it. Those that no query could declare are left out.
     */
    public Prefixes with(Map<String, String> more) {
        return more.isEmpty() ? this : new Prefixes(merged(more, all), merged(more, declared));
    }

    private static Map<String, String> merged(Map<String, String> winners, Map<String, String> others) {
        Map<String, String> merged = new LinkedHashMap<>(winners);
        merged.entrySet().removeIf(prefix -> !Abbreviations.canDeclare(prefix.getKey(), prefix.getValue()));
        others.forEach(merged::putIfAbsent);
        return merged;
    }

    /** The namespace of each prefix. Of two prefixes with one namespace, the first shortens it. */
    public Map<String, String> asMap() {
        return all;
    }

    /** The same for only those that were added by {@link #with}. */
    public Map<String, String> declared() {
        return declared;
    }

    /** The prefixed name with the longest namespace that Turtle and SPARQL can write without escapes. */
    public Optional<String> shorten(String iri) {
        byte[] bytes = Terms.bytes(iri);
        return Optional.ofNullable(shorten(bytes, 0, bytes.length)).map(name -> Terms.string(name, 0, name.length));
    }

    /** The same for an IRI in the form of {@link Terms}; null if no prefix fits. */
    public byte @Nullable [] shorten(byte[] iri, int from, int to) {
        Abbreviations.Prefix prefix = abbreviations.find(iri, from, to);
        if (prefix == null) return null;
        int local = to - from - prefix.namespaceBytes;
        byte[] name = Arrays.copyOf(prefix.name, prefix.name.length + local);
        System.arraycopy(iri, to - local, name, prefix.name.length, local);
        return name;
    }

    /** The IRI that a prefixed name stands for. Text such as {@code http://example.org/} is none, whatever is declared. */
    public Optional<String> expand(String name) {
        int colon = name.indexOf(':');
        if (colon < 0 || name.startsWith("//", colon + 1)) return Optional.empty();
        return Optional.ofNullable(all.get(name.substring(0, colon)))
                .map(namespace -> namespace + name.substring(colon + 1));
    }
}
