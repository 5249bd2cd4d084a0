package dev.starlane.engine.internal;

import java.util.Iterator;
import java.util.List;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBase;
import org.jspecify.annotations.Nullable;

/** One row of a batch as Jena's binding. Jena's own keeps a hash map for each row of more than four terms. */
final class ColumnBinding extends BindingBase {
    private final List<Var> variables;
    private final Cells cells;

    interface Cells {
        @Nullable
        Node at(int column);
    }

    ColumnBinding(List<Var> variables, Cells cells) {
        super(Binding.noParent);
        this.variables = variables;
        this.cells = cells;
    }

    @Override
    protected @Nullable Node get1(Var variable) {
        int column = variables.indexOf(variable);
        return column < 0 ? null : cells.at(column);
    }

    @Override
    protected boolean contains1(Var variable) {
        return get1(variable) != null;
    }

    @Override
    protected Iterator<Var> vars1() {
        return bound().iterator();
    }

    @Override
    protected int size1() {
        return bound().size();
    }

    @Override
    protected boolean isEmpty1() {
        return bound().isEmpty();
    }

    @Override
    protected Binding detachWithNewParent(Binding parent) {
        return Binding.builder(parent).addAll(this).build();
    }

    private List<Var> bound() {
        return variables.stream().filter(this::contains1).toList();
    }
}
