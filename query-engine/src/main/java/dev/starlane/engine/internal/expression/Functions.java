package dev.starlane.engine.internal.expression;

import dev.starlane.engine.internal.value.Casts;
import dev.starlane.engine.internal.value.Datatype;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The functions by name, and what may be assumed of each. */
final class Functions {
    static final String XPATH = "http://www.w3.org/2005/xpath-functions#";
    static final String MATH = "http://www.w3.org/2005/xpath-functions/math#";
    static final String SPARQL = "http://www.w3.org/ns/sparql#";
    static final String JENA = "http://jena.apache.org/ARQ/function#";

    static final Map<String, Definition> BUILT_IN = builtIn();
    private static final Set<String> RANDOM = Set.of("rand", "uuid", "struuid", "bnode");

    /** The functions whose second argument is a regular expression, with the position of its flags. */
    private static final Map<String, Integer> FLAGS_AT =
            Map.of("regex", 2, XPATH + "matches", 2, "replace", 3, XPATH + "replace", 3);

    private Functions() {}

    private static Map<String, Definition> builtIn() {
        Map<String, Definition> table = new HashMap<>();
        Operators.define(table);
        TermFunctions.define(table);
        table.putAll(Sparql12Functions.BY_NAME);
        StringFunctions.define(table);
        NumberFunctions.define(table);
        TimeFunctions.define(table);
        for (Datatype type : Datatype.values()) {
            table.put(type.iri(), Definition.unary(value -> Casts.cast(value, type)));
        }
        return Map.copyOf(table);
    }

    static boolean isIri(String function) {
        return function.indexOf(':') >= 0;
    }

    /** Whether a call of this IRI can be anything but an error. */
    static boolean isKnown(String iri) {
        return BUILT_IN.containsKey(iri) || ExtensionFunctions.isKnown(iri);
    }

    /** The function that is called; throws {@link IllegalArgumentException} if the call cannot be made. */
    static Definition definition(Expression.Call call) {
        String name = call.function();
        int count = call.arguments().size();
        Definition definition = BUILT_IN.get(name);
        if (definition == null) {
            if (isIri(name)) return ExtensionFunctions.definition(call);
            throw new IllegalArgumentException("The function " + name + " is not supported");
        }
        if (count < definition.fewest() || count > definition.most()) {
            throw new IllegalArgumentException("The query calls a function wrongly: "
                    + (isIri(name) ? "<" + name + ">" : name) + " does not take " + count
                    + (count == 1 ? " argument" : " arguments"));
        }
        return definition;
    }

    static boolean isDeterministic(Expression.Call call) {
        return BUILT_IN.containsKey(call.function())
                ? !RANDOM.contains(call.function())
                : ExtensionFunctions.isDeterministic(call.function());
    }

    static boolean isPortable(Expression.Call call) {
        String name = call.function();
        if (!BUILT_IN.containsKey(name) || RANDOM.contains(name) || name.equals("now")) return false;
        Integer flagsAt = FLAGS_AT.get(name);
        if (flagsAt == null) return true;
        String pattern = constantText(call, 1);
        String flags = call.arguments().size() > flagsAt ? constantText(call, flagsAt) : "";
        return pattern != null && flags != null && RegexSyntax.isTame(pattern, flags);
    }

    private static @Nullable String constantText(Expression.Call call, int position) {
        return position < call.arguments().size()
                        && call.arguments().get(position) instanceof Expression.Constant constant
                        && constant.term().isLiteral()
                ? constant.term().getLiteralLexicalForm()
                : null;
    }
}
