package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Parameters;
import dev.starlane.server.internal.fragments.Selector;
import dev.starlane.server.internal.fragments.TypedTerms;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/**
 * The triple pattern form and the star form, filled in with the request that a page answers.
 *
 * @param word what the request has for a term that is no IRI and no literal, and so may be meant as a label
 * @param edges the star's rows, with at least one to spare
 */
record Forms(
        boolean star,
        boolean graphs,
        String subject,
        String predicate,
        String object,
        String graph,
        String values,
        @Nullable Word word,
        List<Edge> edges) {
    private static final int LEAST_EDGES = 3;

    record Edge(int number, String predicate, String object) {}

    record Word(String text, String encoded) {}

    static Forms of(Selector selector, Parameters asked, TermLinks links, boolean graphs) {
        boolean star = selector.kind() == Selector.Kind.SPF;
        List<Edge> edges = new ArrayList<>();
        for (Triple pattern : star ? selector.patterns() : List.<Triple>of()) {
            edges.add(
                    new Edge(edges.size() + 1, links.typed(pattern.getPredicate()), links.typed(pattern.getObject())));
        }
        do {
            edges.add(new Edge(edges.size() + 1, "", ""));
        } while (edges.size() < LEAST_EDGES);
        String subject = links.typed(selector.patterns().get(0).getSubject());
        return new Forms(
                star,
                graphs,
                subject.equals("?") ? "" : subject,
                star ? "" : field(asked, "predicate"),
                star ? "" : field(asked, "object"),
                field(asked, "graph"),
                field(asked, "values"),
                word(selector),
                edges);
    }

    private static @Nullable Word word(Selector selector) {
        return selector.patterns().stream()
                .flatMap(pattern -> Stream.of(pattern.getSubject(), pattern.getPredicate(), pattern.getObject()))
                .filter(term -> term.isURI() && !term.getURI().contains(":"))
                .findFirst()
                .map(term -> new Word(term.getURI(), URLEncoder.encode(term.getURI(), UTF_8)))
                .orElse(null);
    }

    private static String field(Parameters parameters, String name) {
        return Objects.toString(parameters.get(name), "");
    }

    /** The SPF request for a submitted star form. A browser cannot join fields into one parameter without a script. */
    static String starFragment(Frame frame, Parameters form) {
        Dataset.Version version = requireNonNull(frame.dataset()).current();
        var terms = new TypedTerms(version.prefixes(), version.store());
        List<String> edges = new ArrayList<>();
        for (int row = 1; form.has("p" + row); row++) {
            String predicate = terms.predicate(field(form, "p" + row));
            String object = terms.term(field(form, "o" + row));
            int number = edges.size() + 1;
            if (!(predicate + object).isEmpty()) {
                edges.add("p" + number + "," + (predicate.isEmpty() ? "?" : predicate) + ";o" + number + ","
                        + (object.isEmpty() ? "?" : object));
            }
        }
        return frame.fragment(
                "subject",
                terms.term(field(form, "subject")),
                "triples",
                Integer.toString(Math.max(1, edges.size())),
                "star",
                "[" + String.join(";", edges) + "]",
                "graph",
                terms.term(field(form, "graph")),
                "values",
                field(form, "values"));
    }
}
