package dev.starlane.engine.internal.sparql;

import dev.starlane.hdt.internal.Failures;
import java.util.regex.Pattern;

/**
 * Keeps queries from calling those of Jena's extension functions that load classes, run scripts, print, sleep or
 * compute without bound. Casts, most of XPath's functions, and any that an application has registered are allowed.
 */
final class ExtensionFunctions {
    private static final Pattern REFUSED = Pattern.compile(
            "java:.*|https?://jena\\.(apache\\.org|hpl\\.hp\\.com)/.*|http://www\\.dotnetrdf\\.org/leviathan#.*"
                    + "|http://www\\.w3\\.org/ns/sparql#.*|http://www\\.w3\\.org/2005/xpath-functions(#(apply|matches|replace|round|round-half-to-even)|/math#(pow|exp10))",
            Pattern.DOTALL);
    private static final Pattern HARMLESS = Pattern.compile(
            "http://jena\\.apache\\.org/ARQ/function#(localname|namespace|strjoin|substr|substring|min|max|sqrt|pi|e)");

    private ExtensionFunctions() {}

    static void requireAllowed(String iri) {
        if (REFUSED.matcher(iri).matches() && !HARMLESS.matcher(iri).matches()) {
            throw Failures.badInput("The function <" + iri + "> is not supported");
        }
    }
}
