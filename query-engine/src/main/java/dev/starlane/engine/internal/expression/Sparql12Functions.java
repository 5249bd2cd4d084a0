package dev.starlane.engine.internal.expression;

import dev.starlane.engine.internal.value.Comparison;
import dev.starlane.engine.internal.value.StringValue;
import dev.starlane.engine.internal.value.TripleValue;
import dev.starlane.engine.internal.value.Value;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The functions of SPARQL 1.2, which a server takes only if it says so. */
final class Sparql12Functions {
    static final Map<String, Definition> BY_NAME = Map.of(
            "triple",
            Definition.strict(3, 3, Sparql12Functions::triple),
            "subject",
            part(TripleValue::subject),
            "predicate",
            part(TripleValue::predicate),
            "object",
            part(TripleValue::object),
            StrictTruth.FUNCTION,
            Definition.unary(Sparql12Functions::truth),
            "istriple",
            Definition.unary(value -> Value.of(value instanceof TripleValue)),
            "haslang",
            Definition.unary(value -> Value.of(value instanceof StringValue string && !string.isSimple())),
            "haslangdir",
            Definition.unary(value -> Value.of(!direction(value).isEmpty())),
            "langdir",
            Definition.unary(value -> value.isLiteral() ? Value.string(direction(value)) : null),
            "strlangdir",
            Definition.strict(3, 3, (arguments, workspace) -> directed(arguments)));

    private Sparql12Functions() {}

    private static @Nullable Value triple(Value[] parts, Workspace workspace) {
        for (Value part : parts) workspace.reserve(part.bytes().length, "TRIPLE");
        return TripleValue.of(parts[0], parts[1], parts[2]);
    }

    private static @Nullable Value truth(Value value) {
        boolean hasNone =
                Comparison.hasUnknownValue(value) || (value instanceof StringValue string && !string.isSimple());
        Boolean truth = hasNone ? null : value.effectiveBoolean();
        return truth == null ? null : Value.of(truth);
    }

    private static Definition part(Function<TripleValue, Value> part) {
        return Definition.unary(value -> value instanceof TripleValue triple ? part.apply(triple) : null);
    }

    private static String direction(Value value) {
        return value instanceof StringValue string ? string.direction() : "";
    }

    private static @Nullable Value directed(Value[] arguments) {
        String language = StringFunctions.simple(arguments[1]);
        String direction = StringFunctions.simple(arguments[2]);
        return language != null && direction != null && arguments[0] instanceof StringValue string
                ? string.directed(language, direction)
                : null;
    }
}
