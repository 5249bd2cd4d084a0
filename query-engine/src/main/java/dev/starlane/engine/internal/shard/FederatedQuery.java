package dev.starlane.engine.internal.shard;

import dev.starlane.StarlaneException;
import dev.starlane.cost.internal.ShardPlanner;
import dev.starlane.cost.internal.ShardedGraph;
import dev.starlane.cost.internal.SubQuery;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.shard.internal.ShardMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.OpVisitorBase;
import org.apache.jena.sparql.algebra.op.OpExtend;
import org.apache.jena.sparql.algebra.op.OpFilter;
import org.apache.jena.sparql.algebra.op.OpGraph;
import org.apache.jena.sparql.algebra.op.OpGroup;
import org.apache.jena.sparql.algebra.op.OpService;
import org.apache.jena.sparql.algebra.walker.Walker;
import org.apache.jena.sparql.core.BasicPattern;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.ExprVisitorBase;
import org.apache.jena.sparql.path.PathCompiler;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.syntax.ElementFilter;
import org.apache.jena.sparql.syntax.ElementGroup;
import org.apache.jena.sparql.syntax.ElementPathBlock;
import org.apache.jena.sparql.syntax.ElementService;
import org.apache.jena.sparql.syntax.ElementSubQuery;
import org.apache.jena.sparql.syntax.ElementUnion;
import org.apache.jena.sparql.syntax.syntaxtransform.ElementTransformCopyBase;
import org.apache.jena.sparql.syntax.syntaxtransform.ExprTransformApplyElementTransform;
import org.apache.jena.sparql.syntax.syntaxtransform.QueryTransformOps;
import org.apache.jena.sparql.util.ExprUtils;

/** Rewrites a query for the shards' SPARQL endpoints, with a SERVICE clause for each sub-query and shard. */
public final class FederatedQuery extends ElementTransformCopyBase {
    /** Where {@code ldf serve} publishes stores by default. */
    private static final String LOCAL_SERVER = "http://localhost:8080/";

    private static final Pattern DISTINCT_ROWS = Pattern.compile("(?i)distinct\\s+\\*");

    private final ShardedGraph graph;
    private final List<String> endpoints;
    private final String freshPrefix;
    private final Map<Node, Var> named = new HashMap<>();
    private final PathCompiler paths = new PathCompiler();

    private FederatedQuery(ShardMap map, String text) {
        this.graph = ShardedGraph.of(map.layout(), null);
        this.endpoints = IntStream.range(0, map.locations().size())
                .mapToObj(shard -> ShardMap.isUrl(map.locations().get(shard))
                        ? map.locations().get(shard)
                        : LOCAL_SERVER + ShardMap.nameOf(shard))
                .map(url -> url.replaceFirst("/*$", "/sparql"))
                .toList();
        String prefix = "_b";
        while (text.contains('?' + prefix)) prefix = '_' + prefix;
        this.freshPrefix = prefix;
    }

    /** The rewritten query. Fails as bad input if SERVICE clauses cannot say the same. */
    public static Query of(Query query, ShardMap map) {
        if (query.isDescribeType()) throw inexpressible("DESCRIBE");
        if (query.hasDatasetDescription()) throw inexpressible("FROM");

        Walker.walk(
                Algebra.compile(query),
                new OpVisitorBase() {
                    @Override
                    public void visit(OpService service) {
                        throw inexpressible("SERVICE");
                    }

                    @Override
                    public void visit(OpGraph pattern) {
                        throw inexpressible("GRAPH");
                    }

                    /** Jena rewrites only the first condition, and may put that in the place of each. */
                    @Override
                    public void visit(OpFilter filter) {
                        Op below = filter.getSubOp();
                        while (below instanceof OpExtend extend) below = extend.getSubOp();
                        if (below instanceof OpGroup && filter.getExprs().size() > 1) {
                            throw inexpressible("several HAVING conditions");
                        }
                    }
                },
                new ExprVisitorBase());
        var rewriter = new FederatedQuery(map, query.toString());
        Query federated =
                QueryTransformOps.transform(query, rewriter, new ExprTransformApplyElementTransform(rewriter));
        if (rewriter.named.isEmpty()) return federated;
        // The variables that stand for blank nodes must not show.
        boolean selectsAll = query.isSelectType() && query.isQueryResultStar();
        if (DISTINCT_ROWS.matcher(query.toString()).find()
                || (selectsAll && query.getProjectVars().isEmpty())) {
            throw inexpressible("blank nodes under a *");
        }
        if (selectsAll) {
            federated.setQueryResultStar(false);
            federated.getProject().clear();
            query.getProjectVars().forEach(federated::addResultVar);
        }
        return federated;
    }

    private static StarlaneException inexpressible(String what) {
        return Failures.badInput("A query with " + what + " has no federated form");
    }

    @Override
    public Element transform(ElementPathBlock block) {
        List<Triple> patterns = new ArrayList<>();
        for (TriplePath path : paths.reduce(block.getPattern())) {
            if (!path.isTriple()) throw inexpressible("a path other than a sequence or an inverse");
            Triple triple = path.asTriple();
            if (Queries.looksInsideTripleTerm(triple)) {
                throw inexpressible("variables inside a triple term");
            }
            patterns.add(Triple.create(named(triple.getSubject()), triple.getPredicate(), named(triple.getObject())));
        }
        var group = new ElementGroup();
        List<ShardPlanner.Stage> stages = ShardPlanner.plan(graph, patterns);
        if (stages.isEmpty()
                || stages.stream().anyMatch(stage -> stage.subQuery().shards().isEmpty())) {
            // Any shard gives the right answer to a pattern that has no solution.
            group.addElement(service(0, patterns));
        } else {
            stages.forEach(stage -> group.addElement(services(stage.subQuery())));
        }
        return group;
    }

    /** A blank node's scope is one basic graph pattern, so it must become a variable to span several. */
    private Node named(Node node) {
        return node.isVariable() && !Var.isNamedVar(node)
                ? named.computeIfAbsent(node, key -> Var.alloc(freshPrefix + named.size()))
                : node;
    }

    private Element services(SubQuery subQuery) {
        if (subQuery.shards().size() == 1) return service(subQuery.shards().get(0), subQuery.patterns());
        var union = new ElementUnion();
        subQuery.shards().forEach(shard -> union.addElement(groupOf(service(shard, subQuery.patterns()))));
        return subQuery.overlaps() ? distinct(groupOf(union)) : union;
    }

    private Element service(int shard, List<Triple> patterns) {
        ElementGroup body = groupOf(new ElementPathBlock(BasicPattern.wrap(patterns)));
        ShardedSource.realPredicates(graph, patterns)
                .forEach(condition -> body.addElement(new ElementFilter(ExprUtils.parse(condition.toString()))));
        return new ElementService(endpoints.get(shard), body, false);
    }

    private static Element distinct(ElementGroup pattern) {
        var query = new Query();
        query.setQuerySelectType();
        query.setDistinct(true);
        query.setQueryResultStar(true);
        query.setQueryPattern(pattern);
        return new ElementSubQuery(query);
    }

    private static ElementGroup groupOf(Element element) {
        var group = new ElementGroup();
        group.addElement(element);
        return group;
    }
}
