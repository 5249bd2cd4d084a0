package dev.starlane.rdf.internal;

import com.apicatalog.jsonld.JsonLdError;
import com.apicatalog.jsonld.JsonLdOptions;
import com.apicatalog.jsonld.document.Document;
import com.apicatalog.jsonld.document.JsonDocument;
import com.apicatalog.jsonld.lang.Keywords;
import com.apicatalog.jsonld.loader.DocumentLoaderOptions;
import com.apicatalog.jsonld.loader.SchemeRouter;
import com.apicatalog.jsonld.processor.ExpansionProcessor;
import com.apicatalog.jsonld.uri.UriValidationPolicy;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import jakarta.json.JsonArray;
import jakarta.json.JsonArrayBuilder;
import jakarta.json.JsonException;
import jakarta.json.JsonObject;
import jakarta.json.JsonObjectBuilder;
import jakarta.json.JsonString;
import jakarta.json.JsonStructure;
import jakarta.json.JsonValue;
import jakarta.json.spi.JsonProvider;
import java.net.URI;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.apache.commons.lang3.StringUtils;

/** Applies the contexts of a JSON-LD document with Titanium. The result's strings are masked: see {@link IriMask}. */
final class JsonLdExpansion {
    /** Titanium tells only its log what it leaves out. */
    private static final Logger TITANIUM = Logger.getLogger("com.apicatalog.jsonld");

    private final JsonProvider json = JsonProvider.provider();
    private final String name;
    private final String base;
    private final boolean remoteContexts;
    private final Problems problems;
    /** The keys of all contexts, wherever they apply. */
    private final Set<String> terms = new HashSet<>();
    /** The keys that a context asks to be left out, and those that have had their warning. */
    private final Set<String> quiet = new HashSet<>();

    private final Map<String, String> prefixes = new LinkedHashMap<>();

    JsonLdExpansion(String name, String base, boolean remoteContexts, Problems problems) {
        this.name = name;
        this.base = base;
        this.remoteContexts = remoteContexts;
        this.problems = problems;
    }

    JsonArray expand(String text) {
        if (text.isBlank()) return JsonValue.EMPTY_JSON_ARRAY;
        if (!(JsonText.parse(text, "JSON-LD", problems) instanceof JsonStructure document)) {
            throw problems.syntaxError("not valid JSON-LD: it must be an object or an array");
        }
        var options = new JsonLdOptions(this::load);
        options.setUriValidation(UriValidationPolicy.None);
        options.setUndefinedTermsPolicy(JsonLdOptions.ProcessingPolicy.Warn);
        options.setBase(URI.create(IriMask.mask(base)));
        var omissions = new Omissions();
        TITANIUM.setUseParentHandlers(false);
        TITANIUM.addHandler(omissions);
        try {
            return ExpansionProcessor.expand(masked(document), options, false);
        } catch (JsonLdError e) {
            throw failure(e);
        } finally {
            TITANIUM.removeHandler(omissions);
        }
    }

    /** The prefixes of the contexts so far, with a vocabulary as the empty one. Those that build on another are left out. */
    Map<String, String> prefixes() {
        Map<String, String> whole = new LinkedHashMap<>(prefixes);
        whole.values().removeIf(iri -> terms.contains(StringUtils.substringBefore(iri, ':')) && !iri.contains("://"));
        return whole;
    }

    private RuntimeException failure(Throwable failure) {
        Throwable cause = failure.getCause();
        if (cause instanceof StarlaneException explained) return explained;
        if (cause instanceof JsonLdError) return failure(cause);
        String reason = IriMask.unmask(Failures.reason(failure))
                .replaceAll(" ?\\[code=\\w+]", "")
                .replaceFirst(" Please use JsonLdOptions.*", "");
        return problems.syntaxError("not valid JSON-LD: " + reason);
    }

    private Document load(URI maskedAddress, DocumentLoaderOptions options) {
        String address = IriMask.unmask(maskedAddress.toString());
        if (!remoteContexts) {
            throw new StarlaneException(
                    StarlaneException.Kind.REFUSED,
                    name + " needs the JSON-LD context " + address
                            + "; allow fetching it with --allow-remote-contexts");
        }
        try {
            Document loaded =
                    SchemeRouter.defaultInstance().loadDocument(URI.create(address.replace(" ", "%20")), options);
            JsonDocument context = masked(loaded.getJsonContent().orElse(JsonValue.EMPTY_JSON_OBJECT));
            URI found = loaded.getDocumentUrl();
            context.setDocumentUrl(found == null ? maskedAddress : URI.create(IriMask.mask(found.toString())));
            return context;
        } catch (JsonLdError | IllegalArgumentException e) {
            String reason = Failures.reason(e.getCause() == null ? e : e.getCause());
            throw Failures.badInput(name + " needs the JSON-LD context " + address + ", which cannot be loaded: "
                    + (e.getCause() instanceof JsonException
                            ? "it is not JSON"
                            : reason.replaceAll(" ?\\[code=\\w+]", "")));
        }
    }

    private JsonDocument masked(JsonStructure document) {
        noteTerms(document, false);
        return JsonDocument.of((JsonStructure) mask(document, false));
    }

    private void noteTerms(JsonValue value, boolean isContext) {
        if (value instanceof JsonArray array) array.forEach(item -> noteTerms(item, isContext));
        if (!(value instanceof JsonObject object)) return;
        object.forEach((key, entry) -> {
            if (isContext) {
                terms.add(key);
                JsonValue id = entry instanceof JsonObject definition ? definition.get(Keywords.ID) : entry;
                if (JsonValue.NULL.equals(id)) quiet.add(key);
                if (id instanceof JsonString iri && isPrefix(key, entry)) {
                    prefixes.putIfAbsent(key.equals(Keywords.VOCAB) ? "" : key, iri.getString());
                }
            }
            noteTerms(entry, key.equals(Keywords.CONTEXT));
        });
    }

    private static boolean isPrefix(String key, JsonValue definition) {
        if (definition instanceof JsonObject expanded) return expanded.getBoolean(Keywords.PREFIX, false);
        return key.equals(Keywords.VOCAB)
                || (definition instanceof JsonString iri && iri.getString().matches(".*[:/?#@]"));
    }

    private JsonValue mask(JsonValue value, boolean inContext) {
        if (value instanceof JsonString string) {
            String text = string.getString();
            // Titanium would drop a relative IRI that looks like a keyword.
            boolean likeKeyword = !inContext && Keywords.matchForm(text) && !Keywords.contains(text);
            return json.createValue(likeKeyword ? IriMask.mask(text, at -> at == 0) : IriMask.mask(text));
        }
        if (value instanceof JsonArray array) {
            JsonArrayBuilder masked = json.createArrayBuilder();
            array.forEach(item -> masked.add(mask(item, inContext)));
            return masked.build();
        }
        if (!(value instanceof JsonObject object)) return value;
        JsonObjectBuilder masked = json.createObjectBuilder();
        object.forEach((key, entry) ->
                masked.add(maskKey(key), mask(entry, inContext || key.equals(Keywords.CONTEXT))));
        if (object.containsKey(Keywords.VALUE)
                && object.get(Keywords.TYPE) instanceof JsonString datatype
                && hasFlawedScheme(datatype.getString())) {
            masked.add(Keywords.TYPE, IriMask.maskScheme(datatype.getString()));
        }
        return masked.build();
    }

    /** Titanium is told to take whatever has a colon for an IRI, but a key such as "12:30" extends the vocabulary. */
    private String maskKey(String key) {
        boolean plain = terms.contains(Keywords.VOCAB)
                && hasFlawedScheme(key)
                && !key.startsWith("//", Iris.schemeEnd(key) + 1);
        return plain ? IriMask.mask(key, at -> key.charAt(at) == ':') : IriMask.mask(key);
    }

    /** Whether what comes before a colon is neither a scheme nor a prefix, which a remote context might make it. */
    private boolean hasFlawedScheme(String text) {
        int colon = Iris.schemeEnd(text);
        return colon > 0
                && !remoteContexts
                && !Iris.hasValidScheme(text)
                && !text.startsWith("_:")
                && !terms.contains(text.substring(0, colon));
    }

    /** Turns what Titanium logs on this thread into warnings. */
    private final class Omissions extends Handler {
        private final long thread = Thread.currentThread().getId();

        @Override
        public void publish(LogRecord record) {
            Object[] parameters = record.getParameters();
            if (record.getLongThreadID() != thread || parameters == null || parameters.length != 1) return;
            String subject = IriMask.unmask(String.valueOf(parameters[0]));
            // Flawed language tags are kept, and warned of, where their literals are made.
            if (record.getMessage().startsWith("Language tag") || !quiet.add(subject)) return;
            problems.warning("\"" + subject + "\" is "
                    + (subject.startsWith("@") ? "no keyword of JSON-LD" : "not defined by the context")
                    + ", and is left out");
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    }
}
