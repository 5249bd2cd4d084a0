package dev.starlane.server.internal.fragments;

import static dev.starlane.server.internal.fragments.Statements.SD;
import static dev.starlane.server.internal.fragments.Statements.SEE_ALSO;
import static dev.starlane.server.internal.fragments.Statements.TYPE;
import static dev.starlane.server.internal.fragments.Statements.VOID;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.graph.NodeFactory;

/** The metadata and Hydra controls of a page. */
final class Controls {
    private static final String HYDRA = "http://www.w3.org/ns/hydra/core#";
    private static final String RDF_NS = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    private static final String XSD_NS = "http://www.w3.org/2001/XMLSchema#";

    private static final Field SUBJECT = new Field("subject", RDF_NS + "subject");
    private static final Field PREDICATE = new Field("predicate", RDF_NS + "predicate");
    private static final Field OBJECT = new Field("object", RDF_NS + "object");
    private static final Field GRAPH = new Field("graph", SD + "graph");
    private static final Field VALUES = new Field("values", XSD_NS + "string");
    private static final Field STAR_SUBJECT = new Field("s", RDF_NS + "subject");
    private static final Field TRIPLES = new Field("triples", XSD_NS + "integer");
    private static final Field STAR = new Field("star", XSD_NS + "string");

    /** Comunica takes a form for TPF only if it has no other field, so each interface has its own. */
    private static final List<Form> TRIPLE_FORMS = forms();

    private static final List<Form> QUAD_FORMS = forms(GRAPH);

    private record Field(String variable, String property) {}

    private record Form(String node, List<Field> fields, String expansion) {
        static Form of(String node, Stream<Field> stream) {
            List<Field> fields = stream.toList();
            return new Form(
                    node, fields, fields.stream().map(Field::variable).collect(Collectors.joining(",", "{?", "}")));
        }
    }

    private final Statements out;

    private Controls(Statements out) {
        this.out = out;
    }

    private static List<Form> forms(Field... graph) {
        List<Field> pattern = Stream.concat(Stream.of(SUBJECT, PREDICATE, OBJECT), Stream.of(graph))
                .toList();
        return List.of(
                Form.of("_:tpf", pattern.stream()),
                Form.of("_:brtpf", Stream.concat(pattern.stream(), Stream.of(VALUES))),
                Form.of("_:spf", Stream.concat(Stream.of(STAR_SUBJECT, TRIPLES, STAR, VALUES), Stream.of(graph))));
    }

    static void write(FragmentPage page, StatementWriter out) {
        // N-Quads repeats this name on each line, so it is not made from the page's URL, which can be very long.
        String graph = page.datasetUrl() + "#metadata";
        // The data of a graph with the same name could not be told from the metadata.
        while (page.store().indexOf(NodeFactory.createURI(graph)) > 0) graph += "-";
        out.graph(graph.getBytes(UTF_8));
        var controls = new Controls(new Statements(out));
        // WiseKG's client tells a control from a solution by the Hydra term in its statement.
        controls.out
                .about(graph)
                .say(TYPE, HYDRA + "Resource")
                .say("http://xmlns.com/foaf/0.1/primaryTopic", page.links().fragment());
        controls.dataset(page);
        controls.paging(page);
        out.endStatement();
    }

    /** Comunica believes the first count that it sees, so the dataset's size is only in its VoID description. */
    private void dataset(FragmentPage page) {
        String url = page.datasetUrl();
        boolean quads = page.store().graphCount() > 1;
        List<Form> forms = quads ? QUAD_FORMS : TRIPLE_FORMS;
        out.about(url + "#dataset")
                .say(TYPE, VOID + "Dataset")
                .say(TYPE, HYDRA + "Collection")
                .say(SEE_ALSO, url + "/void")
                .say(VOID + "subset", page.links().self());
        if (quads) out.say(SD + "defaultGraph", Selector.DEFAULT_GRAPH.getURI());
        forms.forEach(form -> out.say(HYDRA + "search", form.node()));
        Set<Field> fields = new LinkedHashSet<>();
        for (Form form : forms) {
            out.about(form.node())
                    .say(HYDRA + "template", '"' + url + form.expansion() + '"')
                    .say(HYDRA + "variableRepresentation", HYDRA + "ExplicitRepresentation");
            form.fields().forEach(field -> out.say(HYDRA + "mapping", "_:" + field.variable()));
            fields.addAll(form.fields());
        }
        for (Field field : fields) {
            out.about("_:" + field.variable())
                    .say(HYDRA + "variable", '"' + field.variable() + '"')
                    .say(HYDRA + "property", field.property());
        }
    }

    /** Comunica finds the metadata graph through the last void:subset of the page, which must be the fragment's. */
    private void paging(FragmentPage page) {
        FragmentPage.Links links = page.links();
        out.about(links.fragment()).say(VOID + "subset", links.self());
        count(page.count());
        if (!links.self().equals(links.fragment())) {
            out.about(links.self());
            count(page.count());
        }
        out.say(TYPE, HYDRA + "PartialCollectionView")
                .say(HYDRA + "itemsPerPage", page.itemsPerPage())
                .say(HYDRA + "first", links.fragment());
        if (links.previous() != null) out.say(HYDRA + "previous", links.previous());
        if (links.next() != null) out.say(HYDRA + "next", links.next());
    }

    private void count(long count) {
        out.say(VOID + "triples", count).say(HYDRA + "totalItems", count);
    }
}
