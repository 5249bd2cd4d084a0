package dev.starlane.experiments.internal.data;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.OpVisitorBase;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.walker.Walker;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.vocabulary.RDF;

/**
 * A query with its right answer.
 *
 * @param stars the distinct subjects of its triple patterns
 * @param typed whether one of its stars names a class
 */
public record BenchQuery(String name, String text, Expected expected, int stars, boolean typed) {
    /** All triple patterns of a query. */
    public static List<Triple> patternsOf(String text) {
        List<Triple> patterns = new ArrayList<>();
        Walker.walk(Algebra.compile(QueryFactory.create(text)), new OpVisitorBase() {
            @Override
            public void visit(OpBGP pattern) {
                patterns.addAll(pattern.getPattern().getList());
            }
        });
        return patterns;
    }

    /** A query whose answer is one term, given in SPARQL's syntax. */
    static BenchQuery known(String name, String text, String variable, Object term) throws IOException {
        return of(name, text, Expected.of("SELECT (" + term + " AS " + variable + ") {}", DatasetGraphFactory.empty()));
    }

    static BenchQuery of(String name, String text, Expected expected) {
        List<Triple> patterns = patternsOf(text);
        return new BenchQuery(
                name,
                text,
                expected,
                (int) patterns.stream().map(Triple::getSubject).distinct().count(),
                patterns.stream()
                        .anyMatch(pattern -> pattern.getPredicate().equals(RDF.Nodes.type)
                                && pattern.getObject().isURI()));
    }
}
