package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.store.internal.Store;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a publisher tells visitors about a dataset, on a server or in a static export.
 *
 * @param description may be empty
 * @param license a URL, words, or empty
 * @param prefixes in the order given
 */
public record Metadata(
        String title, String description, String license, Map<String, String> prefixes, List<Example> examples) {
    public Metadata {
        prefixes = Collections.unmodifiableMap(new LinkedHashMap<>(prefixes));
        examples = List.copyOf(examples);
    }

    public static Metadata titled(String title) {
        return new Metadata(title, "", "", Map.of(), List.of());
    }

    /** Whether some text is an http or https IRI, and so safe to link to. */
    public static boolean isUrl(String text) {
        return (text.startsWith("http://") || text.startsWith("https://")) && Prefixes.isIri(text);
    }

    public Metadata withTitle(String text) {
        return new Metadata(text, description, license, prefixes, examples);
    }

    public Metadata withDescription(String text) {
        return new Metadata(title, text, license, prefixes, examples);
    }

    public Metadata withLicense(String text) {
        return new Metadata(title, description, text.strip(), prefixes, examples);
    }

    public Metadata withPrefix(String prefix, String namespace) {
        Prefixes.check(prefix, namespace);
        Map<String, String> more = new LinkedHashMap<>(prefixes);
        more.put(prefix, namespace);
        return new Metadata(title, description, license, more, examples);
    }

    public Metadata withExample(Example example) {
        return new Metadata(
                title,
                description,
                license,
                prefixes,
                Stream.concat(examples.stream(), Stream.of(example)).toList());
    }

    public boolean hasLicenseUrl() {
        return isUrl(license);
    }

    /** The publisher's prefixes, then the data's, then the well-known ones. */
    public Prefixes prefixesFor(Store store) {
        return Prefixes.wellKnown().with(store.prefixes()).with(prefixes);
    }

    /** Fails if an example is no query. */
    public void checkExamples(Store store) {
        Prefixes defaults = prefixesFor(store);
        for (Example example : examples) {
            try {
                var unused = example.declaring(defaults);
            } catch (StarlaneException e) {
                throw Failures.badInput("The example '" + example.title() + "' cannot be used. " + e.getMessage());
            }
        }
    }

    /** The examples with all their PREFIX lines. One stays as it is if the data has since dropped a prefix that it needs. */
    public List<Example> examplesWith(Prefixes defaults) {
        List<Example> complete = new ArrayList<>();
        for (Example example : examples) {
            try {
                complete.add(example.declaring(defaults));
            } catch (StarlaneException shownWhenItIsRun) {
                complete.add(example);
            }
        }
        return complete;
    }
}
