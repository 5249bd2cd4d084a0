package dev.starlane.engine.internal.sparql;

import dev.starlane.cost.internal.Site;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Placement;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Cutter;
import dev.starlane.engine.internal.plan.PlanNode;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Service;
import dev.starlane.engine.internal.plan.PlanNode.Slice;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.source.ChosenDataset;
import dev.starlane.hdt.internal.Failures;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** Evaluates the four forms of query over a dataset. Nothing is asked of a source before the first row is read. */
public final class Evaluation {
    /** It is no IRI, so no query's text can name it. */
    private static final String ALL_NAMED_GRAPHS = "all named graphs";

    private final Query query;
    private final QueryContext context;
    private final DatasetSource dataset;

    /** Whether the query has the source's own default graph and named graphs, as a sequel would. */
    private final boolean isAsStored;

    private final PatternCompiler compiler;
    private @Nullable PlanNode planned;

    /** Whether the query reads an empty default graph beside named graphs that are not. */
    private boolean missesNamedGraphs;

    private boolean hasRows;
    private boolean hasEnded;

    /** FROM and FROM NAMED choose among the graphs of {@code whole}; one that it lacks is empty. */
    public Evaluation(Query query, DatasetSource whole, Services services, QueryContext context) {
        this(query, whole, false, services, context);
    }

    /** With {@code unionDefault}, a query without FROM or FROM NAMED has the union of all graphs as its default graph. */
    public Evaluation(Query query, DatasetSource whole, boolean unionDefault, Services services, QueryContext context) {
        this.query = query;
        this.context = context;
        this.isAsStored = !query.hasDatasetDescription() && !unionDefault;
        Set<Node> from = named(query.getGraphURIs());
        Set<Node> selection = selection();
        if (isAsStored) {
            this.dataset = whole;
        } else if (!query.hasDatasetDescription()) {
            this.dataset = ChosenDataset.withUnionDefault(whole, context);
        } else {
            this.dataset = selection == null
                    ? ChosenDataset.withDefault(from, whole, context)
                    : ChosenDataset.of(from, selection, whole, context);
        }
        this.compiler = new PatternCompiler(dataset, services, context);
    }

    /** Gives a query another default graph and leaves it all named graphs, as WITH does and FROM does not. */
    public static void replaceDefaultGraph(Query query, String iri) {
        query.addGraphURI(iri);
        query.addNamedGraphURI(ALL_NAMED_GRAPHS);
    }

    private static Set<Node> named(List<String> iris) {
        return iris.stream().map(NodeFactory::createURI).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** The graphs of FROM NAMED; null if the query has all. */
    private @Nullable Set<Node> selection() {
        return query.hasDatasetDescription() && !query.usesNamedGraphURI(ALL_NAMED_GRAPHS)
                ? named(query.getNamedGraphURIs())
                : null;
    }

    /** The solutions of a SELECT query, each batch with exactly its projected variables. */
    public Rows select() {
        return solutions(query.getProjectVars());
    }

    public boolean ask() {
        return solutions(List.of()).next() != null;
    }

    /** The distinct triples of a CONSTRUCT or DESCRIBE query, each batch with the columns of {@link Templates#SPO}. */
    public Rows triples() {
        Rows triples;
        if (query.isDescribeType()) {
            triples = new Descriptions(dataset, selection(), context)
                    .of(query.getResultURIs(), query.getQueryPattern() == null ? Rows.empty() : select());
        } else {
            if (query.getConstructTemplate().containsRealQuad()) {
                throw Failures.badInput("CONSTRUCT with GRAPH is not part of SPARQL 1.1");
            }
            List<Triple> template = query.getConstructTemplate().getTriples();
            triples =
                    new Templates(template, context).instantiate(solutions(List.copyOf(Templates.variables(template))));
        }
        return Templates.distinct(triples, context);
    }

    /**
     * Runs the rest of a query for a client, from the complete answer to its first part.
     *
     * @return empty if this version would have asked something else of that part
     */
    public static Optional<Rows> finish(
            Sequel sequel, Subplan first, Batch answer, DatasetSource dataset, QueryContext context) {
        var compiler = new PatternCompiler(dataset, Services.NONE, context);
        Operator root = compiler.compile(
                sequel.plan(), Scope.root(dataset.defaultGraph(), Set.copyOf(sequel.outputs())::contains));
        return compiler.opening()
                .filter(part -> part.subplan(List.of()).equals(first))
                .map(part -> {
                    part.prime(new Placement.Running(Site.LOCAL, "", Rows.of(answer)));
                    return root.join(Rows.of(Batch.unit())).map(batch -> batch.project(sequel.outputs()));
                });
    }

    /** The plan of the query's solutions, cut into parts. */
    public PlanNode plan() {
        if (planned == null) {
            try {
                PlanNode rewritten =
                        compiler.withQuadPatterns(compiler.rewriter().plan(query), selection());
                planned = Cutter.cut(query.isAskType() ? new Slice(rewritten, 0, 1) : rewritten);
            } catch (StackOverflowError e) {
                throw Queries.tooDeep();
            }
            context.trace().planned(planned);
        }
        return planned;
    }

    /** Offers each part of the plan to its source and reads no row, so that the trace tells where the parts would run. */
    public void forecast() {
        Set<Var> read = query.isConstructType()
                ? Templates.variables(query.getConstructTemplate().getTriples())
                : Set.copyOf(query.getProjectVars());
        if (query.getQueryPattern() != null) {
            compiler.compile(plan(), Scope.root(dataset.defaultGraph(), read::contains));
        }
        compiler.parts().forEach(PartOperator::forecast);
    }

    /**
     * Whether the query has found nothing because the default graph is empty, while the named graphs are not. A count
     * of nothing is a row, so a query that reads no other graph has found nothing whatever its rows.
     */
    public boolean foundOnlyAnEmptyDefaultGraph() {
        return missesNamedGraphs
                && ((hasEnded && !hasRows)
                        || !(Cutter.readsQuads(plan())
                                || plan().nodes().stream()
                                        .anyMatch(node -> node instanceof InGraph || node instanceof Service)));
    }

    private static boolean readsDefaultGraph(PlanNode node) {
        if (node instanceof Match || node instanceof Closure) return !Cutter.readsQuads(node);
        return !(node instanceof InGraph) && node.children().stream().anyMatch(Evaluation::readsDefaultGraph);
    }

    private Rows start(List<Var> variables) {
        PlanNode plan = plan();
        missesNamedGraphs = isAsStored
                && dataset.defaultGraph().isKnownEmpty()
                && readsDefaultGraph(plan)
                && (dataset.quads().isPresent() || !dataset.graphNames().isEmpty());
        Operator root = compiler.compile(plan, Scope.root(dataset.defaultGraph(), Set.copyOf(variables)::contains));
        PartOperator opening = compiler.opening().orElse(null);
        if (opening != null && isAsStored) {
            Placement placement = opening.source()
                    .place(
                            opening.subplan(List.of()),
                            Batch.unit(),
                            Sequel.of(plan, variables).orElse(null));
            if (placement instanceof Placement.Finished finished) {
                context.trace().finished(finished.reason());
                return finished.rows();
            }
            opening.prime(placement);
        }
        return root.join(Rows.of(Batch.unit()));
    }

    private Rows solutions(List<Var> variables) {
        Rows rows = Rows.lazy(() -> start(variables)).map(batch -> batch.project(variables));
        return () -> {
            context.deadline().check();
            try {
                Batch batch = rows.next();
                hasEnded = batch == null;
                hasRows |= batch != null;
                return batch;
            } catch (StackOverflowError e) {
                throw Queries.tooDeep();
            }
        };
    }
}
