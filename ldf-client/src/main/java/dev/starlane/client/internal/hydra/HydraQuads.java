package dev.starlane.client.internal.hydra;

import dev.starlane.cost.internal.Site;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.source.QuadJoins;
import java.util.List;
import java.util.Optional;
import org.apache.jena.sparql.core.Quad;

/** All named graphs behind a quad pattern fragments interface, for one query. */
record HydraQuads(Fragments fragments, Site site) implements QuadJoins.Patterns {
    @Override
    public Rows match(Subplan pattern, Batch keys) {
        boolean withBindings = site == Site.BRTPF && fragments.server().takesBindings();
        return fragments
                .context()
                .terms()
                .forgetting(reader(pattern.match().quads().get(0))
                        .map(reader -> reader.match(pattern, keys, withBindings))
                        .orElse(Rows.empty()));
    }

    @Override
    public long estimate(Quad pattern) {
        return reader(pattern).map(PatternReader::count).orElse(0L);
    }

    private Optional<PatternReader> reader(Quad pattern) {
        return fragments.reader(
                List.of(pattern.getSubject(), pattern.getPredicate(), pattern.getObject(), pattern.getGraph()));
    }
}
