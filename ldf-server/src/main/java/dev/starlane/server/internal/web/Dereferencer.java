package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.server.internal.Caching;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Datasets;
import dev.starlane.server.internal.ErrorResponses;
import dev.starlane.server.internal.Exchange;
import dev.starlane.server.internal.Parameters;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.server.internal.fragments.PublicTerms;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.graph.NodeFactory;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * Redirects a request for one of the data's own IRIs to its description: a skolem IRI, or one in a namespace that the
 * publisher has named. Only the path must fit, since a proxy may stand at the namespace's host.
 */
public final class Dereferencer extends Handler.Wrapper {
    private static final Pattern ORIGIN = Pattern.compile("[^:/]+://[^/?#]*");
    private static final Pattern ESCAPED_NON_ASCII = Pattern.compile("(?:%[89A-Fa-f][0-9A-Fa-f])++");

    private final Datasets datasets;
    private final ServerSettings settings;
    private final Predicate<String> isFree;

    /** An IRI that a request may be for. */
    private record Candidate(Dataset dataset, String iri) {}

    /** {@code isFree} tells the decoded paths that no later handler has a use for. */
    public Dereferencer(Datasets datasets, ServerSettings settings, Predicate<String> isFree, Handler next) {
        super(next);
        this.datasets = datasets;
        this.settings = settings;
        this.isFree = isFree;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        boolean reads = request.getMethod().equals("GET") || request.getMethod().equals("HEAD");
        if (!reads || !isFree.test(request.getHttpURI().getDecodedPath())) {
            return super.handle(request, response, callback);
        }
        Candidate target;
        try {
            target = target(request);
        } catch (RuntimeException e) {
            ErrorResponses.send(e, response, callback);
            return true;
        }
        if (target == null) return super.handle(request, response, callback);
        // The namespace may be on another host than the pages, or outside their path.
        String root = Exchange.of(request).root();
        boolean isPlaced = settings.baseUrl != null || !pathOf(root).equals("/");
        var frame = new Frame(isPlaced ? root : Frame.rootFrom(request), target.dataset());
        response.setStatus(303);
        response.getHeaders()
                .put(HttpHeader.LOCATION, frame.resource(target.iri()))
                .put(HttpHeader.CACHE_CONTROL, target.dataset().isPrivate() ? Caching.NEVER : Caching.BRIEFLY);
        response.write(true, ByteBuffer.allocate(0), callback);
        return true;
    }

    /** Null if the request is in no namespace that the client may know of. */
    private @Nullable Candidate target(Request request) {
        HttpURI uri = request.getHttpURI();
        String root = Exchange.of(request).root();
        String skolemOwner = PublicTerms.datasetOfSkolemPath(uri.getDecodedPath());
        if (skolemOwner != null) {
            return new Candidate(
                    datasets.named(skolemOwner), root + uri.getPath().substring(1));
        }
        List<String> paths = Stream.of(uri.getPathQuery(), uri.getPath())
                .flatMap(path -> Stream.of(pathOf(root) + path.substring(1), path))
                .flatMap(path -> Stream.of(path, withLetters(path)))
                .distinct()
                .toList();
        List<Candidate> candidates = new ArrayList<>();
        for (Dataset dataset : datasets.openTo(request.getHeaders().get(HttpHeader.AUTHORIZATION))) {
            for (String namespace : dataset.namespaces()) {
                String document = StringUtils.substringBefore(namespace, '#');
                paths.stream()
                        .map(path -> originOf(namespace) + path)
                        .filter(iri -> namespace.contains("#") ? iri.equals(document) : iri.startsWith(namespace))
                        .forEach(iri -> candidates.add(new Candidate(dataset, iri)));
            }
        }
        if (candidates.isEmpty()) return null;
        candidates.sort(
                Comparator.comparing(candidate -> !originOf(candidate.iri()).equalsIgnoreCase(originOf(root))));
        return candidates.stream()
                .filter(candidate -> new Lookup(candidate.dataset().current().store(), bytes -> {}, () -> {})
                        .knows(NodeFactory.createURI(candidate.iri())))
                .findFirst()
                .orElseThrow(() -> new StarlaneException(
                        StarlaneException.Kind.NOT_FOUND,
                        "There is no resource "
                                + Parameters.quote(candidates.get(0).iri())));
    }

    private static String originOf(String iri) {
        Matcher origin = ORIGIN.matcher(iri);
        return origin.lookingAt() ? origin.group() : "";
    }

    private static String pathOf(String url) {
        return url.substring(originOf(url).length());
    }

    /** A client percent-encodes the letters of an IRI that are not ASCII. The data may have either form. */
    private static String withLetters(String path) {
        return ESCAPED_NON_ASCII
                .matcher(path)
                .replaceAll(escapes -> Matcher.quoteReplacement(URLDecoder.decode(escapes.group(), UTF_8)));
    }
}
