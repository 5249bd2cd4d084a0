package dev.starlane.rdf.internal;

import com.apicatalog.jcs.Jcs;
import com.apicatalog.jsonld.lang.Keywords;
import jakarta.json.JsonArray;
import jakarta.json.JsonArrayBuilder;
import jakarta.json.JsonNumber;
import jakarta.json.JsonObject;
import jakarta.json.JsonObjectBuilder;
import jakarta.json.JsonString;
import jakarta.json.JsonValue;
import jakarta.json.spi.JsonProvider;
import java.math.BigDecimal;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.List;
import java.util.Locale;
import org.apache.jena.graph.Node;
import org.apache.jena.vocabulary.RDF;
import org.apache.jena.vocabulary.XSD;
import org.jspecify.annotations.Nullable;

/**
 * Turns what {@link JsonLdExpansion} gives into statements, as section 8 of the JSON-LD 1.1 API does, except that it
 * keeps the flawed terms which that drops.
 */
final class JsonLdStatements {
    private static final BigDecimal LARGEST_INTEGER = BigDecimal.TEN.pow(21);

    private final JsonProvider json = JsonProvider.provider();
    private final DecimalFormat doubles =
            new DecimalFormat("0.0##############E0", DecimalFormatSymbols.getInstance(Locale.ROOT));
    private final TermMaker terms;
    private final Problems problems;

    JsonLdStatements(TermMaker terms, Problems problems) {
        this.terms = terms;
        this.problems = problems;
    }

    void add(JsonArray expanded) {
        addNodes(null, items(expanded));
    }

    private void addNodes(@Nullable Node graph, List<JsonValue> nodes) {
        for (JsonValue item : nodes) {
            JsonObject node = item.asJsonObject();
            if (node.containsKey(Keywords.VALUE) || node.containsKey(Keywords.LIST)) {
                problems.warning("a value that belongs to no property is left out");
            } else {
                describe(graph, identity(node), node);
            }
        }
    }

    private static List<JsonValue> items(JsonValue value) {
        return value instanceof JsonArray array ? array : List.of(value);
    }

    private Node identity(JsonObject node) {
        return node.get(Keywords.ID) instanceof JsonString id ? resource(id.getString()) : terms.blank();
    }

    private Node resource(String masked) {
        String id = IriMask.unmask(masked);
        return id.startsWith("_:") ? terms.blank(id.substring(2)) : terms.iri(id);
    }

    private void describe(@Nullable Node graph, Node subject, JsonObject node) {
        node.forEach((key, value) -> {
            switch (key) {
                case Keywords.TYPE -> {
                    for (JsonValue type : items(value)) {
                        if (type instanceof JsonString iri) {
                            terms.add(graph, subject, RDF.Nodes.type, resource(iri.getString()));
                        }
                    }
                }
                case Keywords.GRAPH -> addNodes(terms.graphName(subject), items(value));
                case Keywords.INCLUDED -> addNodes(graph, items(value));
                case Keywords.REVERSE ->
                    value.asJsonObject().forEach((property, nodes) -> link(graph, subject, property, nodes, true));
                default -> {
                    if (!Keywords.contains(key)) link(graph, subject, key, value, false);
                }
            }
        });
    }

    private void link(@Nullable Node graph, Node node, String property, JsonValue values, boolean reversed) {
        Node predicate = resource(property);
        for (JsonValue value : items(values)) {
            JsonObject item = value.asJsonObject();
            Node other = term(item);
            if (predicate.isURI()) {
                terms.add(graph, reversed ? other : node, predicate, reversed ? node : other);
            } else {
                problems.warning("the property " + IriMask.unmask(property) + " is a blank node, and is left out");
            }
            addContent(graph, other, item);
        }
    }

    private Node term(JsonObject item) {
        if (item.containsKey(Keywords.VALUE)) return literal(item);
        if (!item.containsKey(Keywords.LIST)) return identity(item);
        return item.getJsonArray(Keywords.LIST).isEmpty() ? RDF.Nodes.nil : terms.blank();
    }

    private void addContent(@Nullable Node graph, Node term, JsonObject item) {
        if (item.containsKey(Keywords.LIST)) {
            List<JsonObject> members = item.getJsonArray(Keywords.LIST).getValuesAs(JsonObject.class);
            Node cell = term;
            for (int i = 0; i < members.size(); i++) {
                Node first = term(members.get(i));
                terms.add(graph, cell, RDF.Nodes.first, first);
                addContent(graph, first, members.get(i));
                Node rest = i + 1 < members.size() ? terms.blank() : RDF.Nodes.nil;
                terms.add(graph, cell, RDF.Nodes.rest, rest);
                cell = rest;
            }
        } else if (!item.containsKey(Keywords.VALUE)) {
            describe(graph, term, item);
        }
    }

    private Node literal(JsonObject item) {
        JsonValue value = item.getOrDefault(Keywords.VALUE, JsonValue.NULL);
        String datatype = IriMask.unmask(item.getString(Keywords.TYPE, ""));
        if (datatype.equals(Keywords.JSON)) return terms.typed(Jcs.canonize(unmasked(value)), RDF.uri + "JSON");
        if (value instanceof JsonNumber number) return number(number.bigDecimalValue(), datatype);
        if (!(value instanceof JsonString string)) {
            return terms.typed(value.toString(), datatype.isEmpty() ? XSD.NS + "boolean" : datatype);
        }
        String lexical = IriMask.unmask(string.getString());
        if (!datatype.isEmpty()) return terms.typed(lexical, datatype);
        return terms.text(
                lexical, IriMask.unmask(item.getString(Keywords.LANGUAGE, "")), item.getString(Keywords.DIRECTION, ""));
    }

    private Node number(BigDecimal value, String datatype) {
        boolean floating = value.stripTrailingZeros().scale() > 0
                || value.abs().compareTo(LARGEST_INTEGER) >= 0
                || datatype.equals(XSD.NS + "double")
                || datatype.equals(XSD.NS + "float");
        return terms.typed(
                floating
                        ? doubles.format(value)
                        : value.stripTrailingZeros().toBigInteger().toString(),
                datatype.isEmpty() ? XSD.NS + (floating ? "double" : "integer") : datatype);
    }

    private JsonValue unmasked(JsonValue value) {
        if (value instanceof JsonString string) return json.createValue(IriMask.unmask(string.getString()));
        if (value instanceof JsonArray array) {
            JsonArrayBuilder plain = json.createArrayBuilder();
            array.forEach(item -> plain.add(unmasked(item)));
            return plain.build();
        }
        if (!(value instanceof JsonObject object)) return value;
        JsonObjectBuilder plain = json.createObjectBuilder();
        object.forEach((key, entry) -> plain.add(IriMask.unmask(key), unmasked(entry)));
        return plain.build();
    }
}
