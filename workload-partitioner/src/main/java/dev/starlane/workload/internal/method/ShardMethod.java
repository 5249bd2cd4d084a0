package dev.starlane.workload.internal.method;

import dev.starlane.hdt.internal.Failures;
import java.util.List;
import java.util.stream.Collectors;

/** A way to give each triple a home. */
public interface ShardMethod {
    /** The methods by name, those without a workload first. */
    static List<ShardMethod> all() {
        return List.of(
                new HashMethod(),
                new VerticalMethod(),
                new RangeMethod(),
                new FamilyMethod(),
                new KwayMethod(),
                new RandomMethod(),
                new MarkovMethod(),
                new GreedyMethod(),
                new WawPartMethod());
    }

    String name();

    default boolean needsWorkload() {
        return false;
    }

    /** Whether it needs the data {@linkplain SourceData#isWhole whole}, and memory in proportion to it. */
    default boolean needsWholeGraph() {
        return false;
    }

    Placement place(Job job);

    static ShardMethod named(String name) {
        return all().stream()
                .filter(method -> method.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> Failures.badInput("'" + name + "' is not a method; use "
                        + all().stream().map(ShardMethod::name).collect(Collectors.joining(", "))));
    }
}
