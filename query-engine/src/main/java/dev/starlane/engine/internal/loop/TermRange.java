package dev.starlane.engine.internal.loop;

import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.Calls;
import dev.starlane.hdt.internal.IdRanges;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.Terms;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The IDs that can pass a condition on one variable. The dictionary is sorted, so a kind of term or a prefix is a few
 * ranges, which a loop can skip to.
 *
 * @param isExact whether all of them do pass
 */
record TermRange(IdRanges ids, boolean isExact) {
    private static final TermRange UNKNOWN = new TermRange(IdRanges.ALL, false);

    /** A literal start of a regular expression, whose last character no quantifier follows. */
    private static final Pattern ANCHORED = Pattern.compile("\\^([\\p{Alnum} _:/#-]+)(?![?*{])[^|]*");

    /** Null if the condition rules out no ID. */
    static @Nullable TermRange of(Expression condition, TermDictionary dictionary) {
        TermRange range = condition.variables().size() == 1 ? analyse(condition, dictionary) : UNKNOWN;
        return range.equals(UNKNOWN) ? null : range;
    }

    private static TermRange analyse(Expression condition, TermDictionary dictionary) {
        if (!(condition instanceof Expression.Call call) || call.arguments().isEmpty()) return UNKNOWN;
        Expression first = call.arguments().get(0);

        boolean direct = first instanceof Expression.Variable;
        return switch (call.function()) {
            case "isiri" ->
                direct ? new TermRange(resources(dictionary).without(dictionary.blankNodes()), true) : UNKNOWN;
            case "isblank" -> direct ? new TermRange(dictionary.blankNodes(), true) : UNKNOWN;
            case "isliteral" -> direct ? new TermRange(dictionary.literals(), true) : UNKNOWN;
            case "istriple" -> direct ? new TermRange(dictionary.tripleTerms(), true) : UNKNOWN;
            case "!" -> {
                TermRange negated = analyse(first, dictionary);
                yield negated.isExact ? new TermRange(IdRanges.ALL.without(negated.ids), true) : UNKNOWN;
            }
            case "||" -> {
                List<TermRange> parts = call.arguments().stream()
                        .map(part -> analyse(part, dictionary))
                        .toList();
                yield parts.contains(UNKNOWN)
                        ? UNKNOWN
                        : parts.stream()
                                .reduce((left, right) ->
                                        new TermRange(left.ids.union(right.ids), left.isExact && right.isExact))
                                .orElseThrow();
            }
            case "strstarts", "regex" -> prefixed(call, dictionary);
            case "=" -> Calls.is("str", first) ? prefixed(call, dictionary) : UNKNOWN;
            default -> UNKNOWN;
        };
    }

    /** The IRIs and blank nodes, and any ID that the dictionary lacks. */
    static IdRanges resources(TermDictionary dictionary) {
        return IdRanges.ALL.without(dictionary.literals().union(dictionary.tripleTerms()));
    }

    private static TermRange prefixed(Expression.Call call, TermDictionary dictionary) {
        Expression text = call.arguments().get(0);
        boolean ofAnyTerm = Calls.is("str", text) && text.children().get(0) instanceof Expression.Variable;
        if (call.arguments().size() != 2
                || !(ofAnyTerm || text instanceof Expression.Variable)
                || !(call.arguments().get(1) instanceof Expression.Constant constant)
                || !constant.term().isLiteral()) {
            return UNKNOWN;
        }
        String prefix = constant.term().getLiteralLexicalForm();
        if (call.function().equals("regex")) {
            Matcher anchored = ANCHORED.matcher(prefix);
            if (prefix.length() > 256 || !anchored.matches()) return UNKNOWN;
            prefix = anchored.group(1);
        }
        if (prefix.chars().anyMatch(unit -> Character.isSurrogate((char) unit))) return UNKNOWN;
        TermDictionary.Reader reader = dictionary.reader();
        IdRanges literals = reader.startingWith(Terms.bytes('"' + prefix));
        return new TermRange(ofAnyTerm ? literals.union(reader.startingWith(Terms.bytes(prefix))) : literals, false);
    }
}
