package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.KeyTable;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.algebra.op.OpGroup;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.core.VarExprList;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprAggregator;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.expr.ExprVar;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.expr.aggregate.Accumulator;
import org.apache.jena.sparql.expr.aggregate.AggAvg;
import org.apache.jena.sparql.expr.aggregate.AggCount;
import org.apache.jena.sparql.expr.aggregate.AggCountDistinct;
import org.apache.jena.sparql.expr.aggregate.AggCountVar;
import org.apache.jena.sparql.expr.aggregate.AggCountVarDistinct;
import org.apache.jena.sparql.expr.aggregate.AggMax;
import org.apache.jena.sparql.expr.aggregate.AggMin;
import org.apache.jena.sparql.expr.aggregate.AggSample;
import org.apache.jena.sparql.expr.aggregate.AggSum;
import org.apache.jena.sparql.expr.aggregate.Aggregator;
import org.jspecify.annotations.Nullable;

/** GROUP BY and aggregates. Grouping and counting stay on IDs; other aggregates are Jena's. */
final class GroupOperator implements Operator {
    /** Roughly what one of Jena's accumulators, or one value that it retains, takes. */
    private static final int BYTES_PER_OBJECT = 150;

    private final QueryContext context;
    private final List<Var> keys;
    private final List<ExprAggregator> aggregates;
    private final List<Var> starColumns;
    private final Operator inner;
    /** One for each key, then each aggregate's arguments. */
    private final Expressions expressions;

    /** One aggregate's state for all groups. */
    private interface Aggregate {
        void add(Batch batch, int[] groups);

        /** The group's value as an ID, or 0. */
        int result(int group);
    }

    GroupOperator(OpGroup op, Scope scope, PatternCompiler compiler) {
        this.context = compiler.context();
        VarExprList grouping = op.getGroupVars();
        this.keys = grouping.getVars();
        this.aggregates = op.getAggregators();
        List<Expr> values = new ArrayList<>();
        keys.forEach(key -> values.add(grouping.hasExpr(key) ? grouping.getExpr(key) : new ExprVar(key)));
        aggregates.forEach(aggregate -> values.addAll(arguments(aggregate.getAggregator())));
        boolean comparesRows =
                aggregates.stream().anyMatch(aggregate -> aggregate.getAggregator() instanceof AggCountDistinct);
        this.starColumns = comparesRows ? compiler.variables().of(op.getSubOp()).named() : List.of();
        Scope whole = scope.limitedTo(Scope.NO_LIMIT);
        this.inner = compiler.compile(
                op.getSubOp(),
                whole.needing(Variables.union(starColumns, compiler.variables().readBy(values))));
        this.expressions = new Expressions(values, whole, compiler);
    }

    static List<Expr> arguments(Aggregator aggregator) {
        return aggregator.getExprList() == null
                ? List.of()
                : aggregator.getExprList().getList();
    }

    @Override
    public Rows join(Rows input) {
        return Rows.lazy(() -> {
            MemoryBudget.Account memory = context.memory().account("GROUP BY");
            List<Aggregate> states = new ArrayList<>();
            int argument = keys.size();
            for (ExprAggregator aggregate : aggregates) {
                states.add(start(aggregate.getAggregator(), argument, memory));
                argument += arguments(aggregate.getAggregator()).size();
            }
            var groups = new KeyTable(keys.size());
            expressions.prepare(inner.join(input)).forEach(batch -> {
                int[][] columns = IntStream.range(0, keys.size())
                        .mapToObj(i -> expressions.column(i, batch))
                        .toArray(int[][]::new);
                int[] numbers = added(groups, new Batch(keys, columns, batch.size()), memory);
                states.forEach(state -> state.add(batch, numbers));
            });
            // Without GROUP BY there is one group, even of no rows.
            Batch result = keys.isEmpty() ? Batch.unit() : groups.toBatch(keys);
            for (int i = 0; i < states.size(); i++) {
                result = result.with(
                        aggregates.get(i).getVar(),
                        IntStream.range(0, result.size())
                                .map(states.get(i)::result)
                                .toArray());
            }
            return memory.heldFor(Rows.of(result));
        });
    }

    private static int[] added(KeyTable table, Batch batch, MemoryBudget.Account memory) {
        long before = table.bytes();
        int[] numbers = table.addAll(batch);
        memory.add(table.bytes() - before);
        return numbers;
    }

    private Aggregate start(Aggregator aggregator, int argument, MemoryBudget.Account memory) {
        if (aggregator instanceof AggCount) return new Count(batch -> batch.project(List.of()), false, false, memory);
        if (aggregator instanceof AggCountDistinct) {
            return new Count(batch -> batch.project(starColumns), false, true, memory);
        }
        if (aggregator instanceof AggCountVar || aggregator instanceof AggCountVarDistinct) {
            Var value = context.hidden().variable();
            return new Count(
                    batch -> batch.with(value, expressions.column(argument, batch))
                            .project(List.of(value)),
                    true,
                    aggregator instanceof AggCountVarDistinct,
                    memory);
        }
        List<Expr> rewritten = expressions
                .rewritten()
                .subList(argument, argument + arguments(aggregator).size());
        return new Accumulated(aggregator.copy(new ExprList(rewritten)), memory);
    }

    private final class Count implements Aggregate {
        private final UnaryOperator<Batch> counted;
        private final boolean skipsUnbound;
        private final boolean distinct;
        private final MemoryBudget.Account memory;
        private long[] counts = new long[1];
        private @Nullable KeyTable seen;

        Count(UnaryOperator<Batch> counted, boolean skipsUnbound, boolean distinct, MemoryBudget.Account memory) {
            this.counted = counted;
            this.skipsUnbound = skipsUnbound;
            this.distinct = distinct;
            this.memory = memory;
        }

        @Override
        public void add(Batch batch, int[] groups) {
            Batch all = counted.apply(batch).with(HiddenVariables.KEY, groups);
            Batch rows = skipsUnbound ? all.filter(row -> all.columns()[0][row] != 0) : all;
            if (distinct) {
                if (seen == null) seen = new KeyTable(rows.columns().length);
                long before = seen.bytes();
                rows = seen.addNew(rows);
                memory.add(seen.bytes() - before);
            }
            int[] owners = rows.column(HiddenVariables.KEY);
            for (int row = 0; row < rows.size(); row++) {
                if (owners[row] >= counts.length) counts = LongArrays.grow(counts, owners[row] + 1);
                counts[owners[row]]++;
            }
        }

        @Override
        public int result(int group) {
            return context.terms()
                    .id(NodeValue.makeInteger(group < counts.length ? counts[group] : 0)
                            .asNode());
        }
    }

    private final class Accumulated implements Aggregate {
        private final Aggregator aggregator;
        private final MemoryBudget.Account memory;
        private final boolean retainsValues;
        private final List<Accumulator> accumulators = new ArrayList<>();

        Accumulated(Aggregator aggregator, MemoryBudget.Account memory) {
            this.aggregator = aggregator;
            this.memory = memory;
            this.retainsValues = !(aggregator instanceof AggSum
                    || aggregator instanceof AggAvg
                    || aggregator instanceof AggMin
                    || aggregator instanceof AggMax
                    || aggregator instanceof AggSample);
        }

        @Override
        public void add(Batch batch, int[] groups) {
            int before = accumulators.size();
            for (int row = 0; row < batch.size(); row++) {
                context.deadline().check();
                if (groups[row] == accumulators.size()) accumulators.add(aggregator.createAccumulator());
                accumulators
                        .get(groups[row])
                        .accumulate(
                                context.terms().view(batch, row),
                                context.functions().get());
            }
            memory.add((long) BYTES_PER_OBJECT * (accumulators.size() - before + (retainsValues ? batch.size() : 0)));
        }

        @Override
        public int result(int group) {
            Node node = aggregator.getValueEmpty();
            if (group < accumulators.size()) {
                NodeValue value = accumulators.get(group).getValue();
                node = value == null ? null : value.asNode();
            }
            return node == null ? 0 : context.terms().id(node);
        }
    }
}
