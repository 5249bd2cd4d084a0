package dev.starlane.client.internal.hydra;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * A Hydra form for triple patterns.
 *
 * @param variables the template's variable for each property
 * @param takesBindings whether it also has {@link #VALUES}, as brTPF does
 */
record SearchForm(String template, Map<Node, String> variables, boolean takesBindings) {
    static final String VALUES = "values";
    static final List<Node> POSITIONS = List.of(RDF.Nodes.subject, RDF.Nodes.predicate, RDF.Nodes.object);

    private static final Pattern EXPRESSION = Pattern.compile("\\{([?&]?)([^{}]*)}");

    /** The forms on a page that can select by subject, predicate and object. */
    static List<SearchForm> allIn(Controls controls) {
        List<SearchForm> forms = new ArrayList<>();
        for (Node form : controls.values(Node.ANY, Vocabulary.SEARCH)) {
            Map<Node, String> variables = new HashMap<>();
            boolean takesBindings = false;
            for (Node mapping : controls.values(form, Vocabulary.MAPPING)) {
                String variable = text(controls.values(mapping, Vocabulary.VARIABLE));
                takesBindings |= variable.equals(VALUES);
                controls.values(mapping, Vocabulary.PROPERTY).forEach(property -> variables.put(property, variable));
            }
            String template = text(controls.values(form, Vocabulary.TEMPLATE));
            if (!template.isEmpty() && variables.keySet().containsAll(POSITIONS)) {
                forms.add(new SearchForm(template, Map.copyOf(variables), takesBindings));
            }
        }
        return forms;
    }

    private static String text(List<Node> values) {
        return values.stream()
                .filter(Node::isLiteral)
                .map(Node::getLiteralLexicalForm)
                .findFirst()
                .orElse("");
    }

    boolean takesGraph() {
        return variables.containsKey(Vocabulary.GRAPH);
    }

    /** Expands the template (RFC 6570: simple, query and query continuation) with a value for some properties. */
    String expand(Map<Node, String> values, @Nullable String bindings) {
        Map<String, String> named = new HashMap<>();
        values.forEach((property, value) -> named.put(variables.get(property), value));
        if (bindings != null) named.put(VALUES, bindings);
        return EXPRESSION.matcher(template).replaceAll(expression -> {
            String operator = expression.group(1);
            var expansion = new StringJoiner(operator.isEmpty() ? "," : "&", operator, "").setEmptyValue("");
            for (String variable : expression.group(2).split(",", -1)) {
                String value = named.get(variable);
                if (value != null) expansion.add((operator.isEmpty() ? "" : variable + "=") + encoded(value));
            }
            return Matcher.quoteReplacement(expansion.toString());
        });
    }

    static String encoded(String value) {
        return URLEncoder.encode(value, UTF_8).replace("+", "%20");
    }
}
