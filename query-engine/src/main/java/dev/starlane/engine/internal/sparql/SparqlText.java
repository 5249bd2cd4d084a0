package dev.starlane.engine.internal.sparql;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.TripleTerms;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.jena.atlas.io.IndentedLineBuffer;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.Query;
import org.apache.jena.query.Syntax;
import org.apache.jena.shared.JenaException;
import org.apache.jena.shared.impl.PrefixMappingImpl;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.serializer.FormatterElement;
import org.apache.jena.sparql.serializer.SerializationContext;
import org.apache.jena.sparql.serializer.SerializerRegistry;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.util.NodeIsomorphismMap;
import org.apache.jena.sparql.util.NodeToLabelMapBNode;

/** Writes SPARQL for another endpoint, with terms in full: Jena's short forms are not always valid. */
public final class SparqlText {
    private static final Pattern READS_BASE = Pattern.compile("(?i)\\b[iu]ri\\(");

    private SparqlText() {}

    /**
     * A whole SELECT, ASK or DESCRIBE query, unless its text would mean something else. Jena writes an IRI as it is, so one with a flaw could pass
     * for more of the query.
     */
    public static Optional<String> of(Query query) {
        try {
            Query plain = copy(query);
            plain.setPrefixMapping(new PrefixMappingImpl());
            plain.setBaseURI(null);
            var out = new IndentedLineBuffer();
            plain.visit(SerializerRegistry.get()
                    .getQuerySerializerFactory(Syntax.syntaxSPARQL_11)
                    .create(Syntax.syntaxSPARQL_11, inFull(), out));
            String base = query.getBaseURI();
            // The base may name a local file, so it is sent only with a query that could depend on it.
            String text = base != null && READS_BASE.matcher(out.asString()).find()
                    ? "BASE <" + checked(NodeFactory.createURI(base)).getURI() + ">\n" + out.asString()
                    : out.asString();
            return Optional.of(text)
                    .filter(written -> meanTheSame(query, Queries.parse(written, Queries.DEFAULT_BASE)));
        } catch (StarlaneException | JenaException unwritable) {
            return Optional.empty();
        } catch (StackOverflowError e) {
            throw Queries.tooDeep();
        }
    }

    static Query copy(Query query) {
        Query copy = query.cloneQuery();
        // Jena's copy has the first HAVING condition in the place of each.
        copy.getHavingExprs().clear();
        copy.getHavingExprs().addAll(query.getHavingExprs());
        return copy;
    }

    private static boolean meanTheSame(Query first, Query second) {
        return first.getGraphURIs().equals(second.getGraphURIs())
                && first.getNamedGraphURIs().equals(second.getNamedGraphURIs())
                && first.getResultURIs().equals(second.getResultURIs())
                && Algebra.compile(first).equalTo(Algebra.compile(second), new NodeIsomorphismMap());
    }

    static String of(Element pattern) {
        var text = new IndentedLineBuffer();
        FormatterElement.format(text, inFull(), pattern);
        return text.asString();
    }

    /** Returns a term or a variable that can be written, or fails. */
    static Node checked(Node node) {
        if (TripleTerms.anyLeaf(node, leaf -> (leaf.isURI() || leaf.isLiteral()) && !ServiceQuery.hasSyntax(leaf))) {
            throw Failures.badInput("SPARQL cannot spell " + node + ", so it cannot be sent to an endpoint");
        }
        return node;
    }

    private static SerializationContext inFull() {
        return new SerializationContext(new PrefixMappingImpl(), new NodeToLabelMapBNode("b", false), false);
    }
}
