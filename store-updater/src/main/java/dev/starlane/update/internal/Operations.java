package dev.starlane.update.internal;

import dev.starlane.StarlaneException;
import dev.starlane.client.QueryRun;
import dev.starlane.client.Solutions;
import dev.starlane.client.StarlaneClient;
import dev.starlane.encode.internal.ChangeLog;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.engine.internal.sparql.Evaluation;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.QueryParser;
import dev.starlane.rdf.internal.SyntaxFault;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.modify.request.UpdateAdd;
import org.apache.jena.sparql.modify.request.UpdateBinaryOp;
import org.apache.jena.sparql.modify.request.UpdateCreate;
import org.apache.jena.sparql.modify.request.UpdateDataDelete;
import org.apache.jena.sparql.modify.request.UpdateDataInsert;
import org.apache.jena.sparql.modify.request.UpdateDeleteWhere;
import org.apache.jena.sparql.modify.request.UpdateDropClear;
import org.apache.jena.sparql.modify.request.UpdateLoad;
import org.apache.jena.sparql.modify.request.UpdateModify;
import org.apache.jena.sparql.modify.request.UpdateMove;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.syntax.ElementGroup;
import org.apache.jena.sparql.syntax.ElementNamedGraph;
import org.apache.jena.sparql.syntax.ElementPathBlock;
import org.apache.jena.update.Update;
import org.apache.jena.update.UpdateRequest;

/**
 * Runs the operations of a SPARQL Update request. Each becomes a query and two templates, for what to remove and what to
 * add. A store keeps no empty graphs, as the specification allows: a graph exists while it has a triple.
 */
public record Operations(Transaction transaction, Documents documents) {
    private static final Triple ALL = Triple.create(Var.alloc("s"), Var.alloc("p"), Var.alloc("o"));

    /** Parses a request, or fails with the line and column of the fault. */
    public static UpdateRequest parse(String text, String base) {
        try {
            return QueryParser.parseUpdate(text, base);
        } catch (JenaException e) {
            throw SyntaxFault.inSparql("update", text, e);
        } catch (StackOverflowError e) {
            throw new StarlaneException(StarlaneException.Kind.LIMIT, "The update is nested too deeply");
        }
    }

    public void run(UpdateRequest request) {
        request.getOperations().forEach(this::run);
    }

    private void run(Update operation) {
        if (operation instanceof UpdateDataInsert data) {
            fill(List.of(), data.getQuads(), List.of(BindingFactory.empty()).iterator());
        } else if (operation instanceof UpdateDataDelete data) {
            fill(data.getQuads(), List.of(), List.of(BindingFactory.empty()).iterator());
        } else if (operation instanceof UpdateDeleteWhere delete) {
            modify(delete.getQuads(), List.of(), select(pattern(delete.getQuads())));
        } else if (operation instanceof UpdateModify modify) {
            modify(modify);
        } else if (operation instanceof UpdateDropClear clear) {
            clear(clear.getTarget());
        } else if (operation instanceof UpdateBinaryOp transfer) {
            transfer(transfer);
        } else if (operation instanceof UpdateCreate create) {
            if (!create.isSilent() && exists(create.getGraph())) {
                throw Failures.badInput("Cannot create the graph <" + create.getGraph() + ">: it exists");
            }
        } else {
            load((UpdateLoad) operation);
        }
    }

    private void modify(UpdateModify operation) {
        Query where = select(operation.getWherePattern());
        operation.getUsing().forEach(graph -> where.addGraphURI(graph.getURI()));
        operation.getUsingNamed().forEach(graph -> where.addNamedGraphURI(graph.getURI()));
        Node with = operation.getWithIRI();
        if (with != null && !where.hasDatasetDescription()) Evaluation.replaceDefaultGraph(where, with.getURI());
        UnaryOperator<List<Quad>> placed = quads -> quads.stream()
                .map(quad -> with != null && quad.isDefaultGraph() ? Quad.create(with, quad.asTriple()) : quad)
                .toList();
        modify(placed.apply(operation.getDeleteQuads()), placed.apply(operation.getInsertQuads()), where);
    }

    private void clear(org.apache.jena.sparql.modify.request.Target graphs) {
        List<Node> names = new ArrayList<>();
        if (graphs.isDefault() || graphs.isAll()) names.add(Quad.defaultGraphIRI);
        if (graphs.isAllNamed() || graphs.isAll()) names.add(Var.alloc("g"));
        if (graphs.isOneNamedGraph()) names.add(graphs.getGraph());
        try (StarlaneClient data = transaction.read()) {
            for (Node name : names) fill(data, everythingIn(name), List.of(), select(pattern(everythingIn(name))));
        }
    }

    private void transfer(UpdateBinaryOp operation) {
        Node from = operation.getSrc().isDefault()
                ? Quad.defaultGraphIRI
                : operation.getSrc().getGraph();
        Node to = operation.getDest().isDefault()
                ? Quad.defaultGraphIRI
                : operation.getDest().getGraph();
        if (from.equals(to)) return;
        if (operation.getSrc().isDefault() && transaction.hasUnionDefault()) {
            throw Failures.badInput(
                    "DEFAULT is the union of all graphs in this store, so ADD, COPY and MOVE cannot take from it");
        }
        // A mistyped source would otherwise empty the destination.
        if (!operation.getSrc().isDefault() && !exists(from)) {
            if (operation.isSilent()) return;
            throw Failures.badInput("There is no graph <" + from + "> to take triples from");
        }
        try (StarlaneClient data = transaction.read()) {
            if (!(operation instanceof UpdateAdd)) {
                fill(data, everythingIn(to), List.of(), select(pattern(everythingIn(to))));
            }
            fill(
                    data,
                    operation instanceof UpdateMove ? everythingIn(from) : List.of(),
                    everythingIn(to),
                    select(pattern(everythingIn(from))));
        }
    }

    private void load(UpdateLoad operation) {
        int first = transaction.log().nextStep();
        try {
            Input document = documents.open(operation.getSource(), transaction.temporary());
            new DataFiles(transaction, documents.options())
                    .add(List.of(document), operation.getDest() == null ? null : Terms.encode(operation.getDest()));
        } catch (StarlaneException e) {
            // A full disk is no failure of the document, and has left the log in no state to go on.
            if (!operation.isSilent()
                    || e.kind() == StarlaneException.Kind.IO
                    || e.kind() == StarlaneException.Kind.CANCELLED) {
                throw e;
            }
            transaction.log().discardFrom(first);
            transaction.progress().warn("LOAD SILENT did nothing. " + e.getMessage());
        }
    }

    private boolean exists(Node graph) {
        Query any = select(pattern(everythingIn(graph)));
        any.setLimit(1);
        try (StarlaneClient data = transaction.read();
                Solutions rows = data.prepare(any).select()) {
            return rows.hasNext();
        }
    }

    private static List<Quad> everythingIn(Node graph) {
        return List.of(Quad.create(graph, ALL));
    }

    private static Element pattern(List<Quad> quads) {
        Map<Node, ElementPathBlock> blocks = new LinkedHashMap<>();
        for (Quad quad : quads) {
            blocks.computeIfAbsent(quad.getGraph(), graph -> new ElementPathBlock())
                    .addTriple(quad.asTriple());
        }
        var group = new ElementGroup();
        blocks.forEach((graph, block) ->
                group.addElement(Quad.isDefaultGraph(graph) ? block : new ElementNamedGraph(graph, block)));
        return group;
    }

    private static Query select(Element pattern) {
        var query = new Query();
        query.setQuerySelectType();
        query.setQueryPattern(pattern);
        query.setQueryResultStar(true);
        return query;
    }

    private void modify(List<Quad> removals, List<Quad> additions, Query where) {
        try (StarlaneClient data = transaction.read()) {
            fill(data, removals, additions, where);
        }
    }

    private void fill(StarlaneClient data, List<Quad> removals, List<Quad> additions, Query where) {
        QueryRun run = data.prepare(where);
        try (Solutions solutions = run.select()) {
            fill(removals, additions, solutions);
        }
        run.report().warnings().forEach(transaction.progress()::warn);
    }

    private void fill(List<Quad> removals, List<Quad> additions, Iterator<Binding> solutions) {
        ChangeLog log = transaction.log();
        log.nextStep();
        solutions.forEachRemaining(solution -> {
            // The parser's labels are random, so the template's blank nodes are numbered.
            Map<Node, Node> blankNodes = new HashMap<>();
            Function<Node, Node> fresh =
                    blank -> Terms.decode(transaction.newBlankNodes().apply(Terms.bytes("_:b")));
            UnaryOperator<Node> filled = term -> TripleTerms.mapLeaves(
                    term,
                    leaf -> leaf.isBlank() || Var.isBlankNodeVar(leaf)
                            ? blankNodes.computeIfAbsent(leaf, fresh)
                            : leaf instanceof Var variable && solution.contains(variable)
                                    ? solution.get(variable)
                                    : leaf);
            for (Quad template : removals) fill(template, filled, log::remove);
            for (Quad template : additions) fill(template, filled, log::add);
        });
    }

    /** Leaves out what has an unbound variable or is no RDF, as the specification requires. */
    private static void fill(Quad template, UnaryOperator<Node> filled, DatasetBuffer.StatementReceiver receiver) {
        Quad quad = Quad.create(
                filled.apply(template.getGraph()),
                filled.apply(template.getSubject()),
                filled.apply(template.getPredicate()),
                filled.apply(template.getObject()));
        if (Quads.isRdf(quad)) Quads.send(quad, receiver);
    }
}
