package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.KeyTable;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.Rows;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.OpDistinctReduced;
import org.apache.jena.sparql.algebra.op.OpGroup;
import org.apache.jena.sparql.algebra.op.OpOrder;
import org.apache.jena.sparql.algebra.op.OpProject;
import org.apache.jena.sparql.algebra.op.OpSlice;
import org.apache.jena.sparql.core.Var;

/** Compiles the solution modifiers of a query or subquery. Their input is always a single row. */
record Modifiers(PatternCompiler compiler) {
    static boolean isModifier(Op op) {
        return op instanceof OpSlice
                || op instanceof OpDistinctReduced
                || op instanceof OpProject
                || op instanceof OpOrder
                || op instanceof OpGroup;
    }

    Operator compile(Op op, Scope scope) {
        if (op instanceof OpSlice slice) return slice(slice, scope);

        if (op instanceof OpGroup group) return new GroupOperator(group, scope, compiler);
        return firstRows(op, Scope.NO_LIMIT, scope);
    }

    /** Compiles a pattern of which no more than {@code count} rows will be read, so that a sort need keep no more. */
    private Operator firstRows(Op op, long count, Scope scope) {
        if (op instanceof OpOrder order) return new OrderOperator(order, count, scope, compiler);
        if (op instanceof OpDistinctReduced distinct) return distinct(distinct.getSubOp(), scope);
        if (!(op instanceof OpProject project)) return compiler.compile(op, scope);
        Set<Var> kept = Variables.intersection(project.getVars(), scope.needed());
        Op pattern = project.getSubOp();
        // Any other modifier below a projection is a subquery's own.
        Operator inner = pattern instanceof OpOrder
                ? firstRows(pattern, count, scope.needing(kept))
                : compiler.compile(pattern, scope.needing(kept));
        return input -> inner.join(input).map(batch -> batch.keep(kept::contains));
    }

    private Operator distinct(Op pattern, Scope scope) {
        List<Var> columns = compiler.variables().of(pattern).named();
        Operator inner = firstRows(pattern, Scope.NO_LIMIT, scope.needing(columns));
        return input -> {
            var seen = new KeyTable(columns.size());
            MemoryBudget.Account memory = compiler.context().memory().account("DISTINCT");
            return memory.heldFor(inner.join(input).map(batch -> {
                memory.set(seen.bytes());
                return seen.addNew(batch.project(columns));
            }));
        };
    }

    private Operator slice(OpSlice op, Scope scope) {
        long start = Math.max(0, op.getStart());
        long end = op.getLength() < 0 || start + op.getLength() < 0 ? Scope.NO_LIMIT : start + op.getLength();
        if (start == end) return input -> Rows.empty();
        Operator inner = firstRows(op.getSubOp(), end, scope.before(Set.of()).limitedTo(end));
        return input -> {
            var passed = new AtomicLong();
            return compiler.context()
                    .memory()
                    .until(() -> inner.join(input), () -> passed.get() >= end)
                    .map(batch -> {
                        long before = passed.getAndAdd(batch.size());
                        return batch.slice((int) Math.min(batch.size(), Math.max(0, start - before)), (int)
                                Math.min(batch.size(), end - before));
                    });
        };
    }
}
