package dev.starlane.engine.internal.sparql;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.rdf.internal.QueryParser;
import dev.starlane.rdf.internal.SyntaxFault;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.op.OpBGP;

/** Parses SPARQL. */
public final class Queries {
    /** The base of a query that has none. Jena's default would put the working directory into answers. */
    public static final String DEFAULT_BASE = "http://base.invalid/";

    private Queries() {}

    /** Parses a query, or fails with the line and column of the fault. */
    public static Query parse(String text, String base) {
        return parse(text, base, () -> Prefixes.NONE);
    }

    /** The same with prefixes that need no declaration. They are asked for only if the query uses one that it lacks. */
    public static Query parse(String text, String base, Supplier<Prefixes> defaults) {
        try {
            return QueryParser.parse(text, base, defaults);
        } catch (JenaException e) {
            throw SyntaxFault.inSparql("query", text, e);
        } catch (StackOverflowError e) {
            throw tooDeep();
        }
    }

    /** Parses one or more triple patterns in SPARQL's syntax. */
    public static List<Triple> parsePatterns(String text) {
        if (!(Algebra.compile(parse("SELECT * {" + text + "\n}", DEFAULT_BASE)) instanceof OpBGP bgp)
                || bgp.getPattern().isEmpty()) {
            throw Failures.badInput("Expected one or more triple patterns, and nothing else");
        }
        if (bgp.getPattern().getList().stream().anyMatch(Queries::looksInsideTripleTerm)) {
            throw Failures.badInput("Expected triple patterns without variables inside a triple term");
        }
        return bgp.getPattern().getList().stream().distinct().toList();
    }

    /** Whether a pattern has a variable inside a triple term, and so is no pattern that a source can match. */
    public static boolean looksInsideTripleTerm(Triple pattern) {
        return Stream.of(pattern.getSubject(), pattern.getObject())
                .anyMatch(node -> node.isTripleTerm() && !node.isConcrete());
    }

    static StarlaneException tooDeep() {
        return new StarlaneException(StarlaneException.Kind.LIMIT, "The query is nested too deeply");
    }
}
