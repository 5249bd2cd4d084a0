package dev.starlane.server.internal.web;

import dev.starlane.server.internal.Parameters;
import dev.starlane.server.internal.fragments.Selector;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.jena.graph.Triple;

/**
 * The triple pattern form and the star form, filled in with the request that a page answers.
 *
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
        List<Edge> edges) {
    private static final int LEAST_EDGES = 3;

    record Edge(int number, String predicate, String object) {}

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
                edges);
    }

    private static String field(Parameters parameters, String name) {
        return Objects.toString(parameters.get(name), "");
    }

    /** The SPF request for a submitted star form. A browser cannot join fields into one parameter without a script. */
    static String starFragment(Frame frame, Parameters form) {
        List<String> edges = new ArrayList<>();
        for (int row = 1; form.has("p" + row); row++) {
            String predicate = field(form, "p" + row).strip();
            String object = field(form, "o" + row).strip();
            int number = edges.size() + 1;
            if (!(predicate + object).isEmpty()) {
                edges.add("p" + number + "," + (predicate.isEmpty() ? "?" : predicate) + ";o" + number + ","
                        + (object.isEmpty() ? "?" : object));
            }
        }
        return frame.fragment(
                "subject",
                field(form, "subject").strip(),
                "triples",
                Integer.toString(Math.max(1, edges.size())),
                "star",
                "[" + String.join(";", edges) + "]",
                "graph",
                field(form, "graph").strip(),
                "values",
                field(form, "values"));
    }
}
