package dev.starlane.engine.internal;

import java.util.Iterator;
import java.util.List;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBase;
import org.jspecify.annotations.Nullable;

/** Shows Jena one row of a batch, decoding only the terms that an expression reads. */
public final class RowBinding extends BindingBase {
    private final Batch batch;
    private final int row;
    private final TermSpace terms;

    public RowBinding(Batch batch, int row, TermSpace terms) {
        super(Binding.noParent);
        this.batch = batch;
        this.row = row;
        this.terms = terms;
    }

    @Override
    protected @Nullable Node get1(Var variable) {
        int id = id(variable);
        return id == 0 ? null : terms.node(id);
    }

    @Override
    protected boolean contains1(Var variable) {
        return id(variable) != 0;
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
        return batch.variables().stream()
                .filter(variable -> !HiddenVariables.isTag(variable) && contains1(variable))
                .toList();
    }

    private int id(Var variable) {
        int index = batch.variables().indexOf(variable);
        return index < 0 ? 0 : batch.columns()[index][row];
    }
}
