package dev.starlane.engine.internal.sparql;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.Deadline;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.sparql.expr.E_StrReplace;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprEvalException;
import org.apache.jena.sparql.expr.ExprFunctionN;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.expr.RegexEngine;
import org.jspecify.annotations.Nullable;

/**
 * REGEX or REPLACE that stops at the query's deadline. Java's matcher can backtrack for years, and looks at nothing but
 * its text, so the text does the checking.
 */
final class GuardedRegex extends ExprFunctionN {
    private static final long LONGEST_REPLACEMENT = 16 << 20;

    private final ExprFunctionN original;
    private final boolean replaces;
    private final Deadline deadline;
    private List<String> compiledFrom = List.of();
    private @Nullable Pattern compiled;

    /** Wraps an {@link E_Regex} or an {@link E_StrReplace}. */
    GuardedRegex(ExprFunctionN original, ExprList arguments, Deadline deadline) {
        super("guarded-" + original.getFunctionSymbol().getSymbol(), arguments);
        this.original = original;
        this.replaces = original instanceof E_StrReplace;
        this.deadline = deadline;
    }

    @Override
    public NodeValue eval(List<NodeValue> arguments) {
        int flags = replaces ? 3 : 2;
        if (!replaces && !arguments.subList(1, arguments.size()).stream().allMatch(NodeValue::isString)) {
            throw new ExprEvalException("REGEX needs a plain pattern and flags");
        }
        Matcher matcher = pattern(text(arguments.get(1)), arguments.size() > flags ? text(arguments.get(flags)) : "")
                .matcher(new Watched(text(arguments.get(0)), deadline));
        if (!replaces) return NodeValue.booleanReturn(matcher.find());
        String replacement = text(arguments.get(2));
        long references = replacement.chars().filter(c -> c == '$').count();
        long added = 0;
        while (matcher.find()) {
            added += replacement.length() + references * (matcher.end() - matcher.start());
            if (added > LONGEST_REPLACEMENT) {
                throw new StarlaneException(
                        StarlaneException.Kind.LIMIT,
                        "REPLACE would add more than " + LONGEST_REPLACEMENT + " characters");
            }
        }
        // The matching has just been shown to end in time, so Jena can repeat it with SPARQL's rules for the result.
        return original.eval(arguments);
    }

    @Override
    public Expr copy(ExprList arguments) {
        return new GuardedRegex(original, arguments, deadline);
    }

    private Pattern pattern(String regex, String flags) {
        if (compiled == null || !compiledFrom.equals(List.of(regex, flags))) {
            compiled = RegexEngine.makePattern("REGEX", regex, flags);
            compiledFrom = List.of(regex, flags);
        }
        return compiled;
    }

    private static String text(NodeValue value) {
        if (!value.isString() && !value.isLangString()) throw new ExprEvalException("not a string: " + value);
        return value.asNode().getLiteralLexicalForm();
    }

    private static final class Watched implements CharSequence {
        private final String text;
        private final Deadline deadline;
        private int reads;

        Watched(String text, Deadline deadline) {
            this.text = text;
            this.deadline = deadline;
        }

        @Override
        public char charAt(int index) {
            if ((++reads & 0xFFFF) == 0) deadline.check();
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.subSequence(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
