package dev.starlane.client.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.ErrorStatus;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.client.internal.hydra.HydraServer;
import dev.starlane.client.internal.sparql.SparqlDataset;
import dev.starlane.client.internal.sparql.SparqlProtocol;
import dev.starlane.client.internal.star.StaticFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Routes;
import java.net.URI;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Finds out what a URL is. One request tells a Starlane server, a fragments server, a static export and a file with a
 * telling name. Any other URL is tried as a directory of an object store, as a SPARQL endpoint, and as a file.
 */
final class Discovery {
    /** A Starlane server answers with its descriptor, another fragments server with a page, and an export with HTML. */
    private static final String ACCEPT = Routes.BRIEF_DESCRIPTOR + ", " + HydraServer.ACCEPT
            + ", application/rdf+xml;q=0.2, application/ld+json;q=0.15, text/html;q=0.1, */*;q=0.05";

    /** What endpoints answer to a request without a query, besides what a missing file gets. */
    private static final Set<Integer> WITHOUT_QUERY = Set.of(405, 406, 412, 415, 422, 500, 501);

    private final URI uri;
    private final ClientSettings settings;
    private final Requests requests;
    private final FileDownload download;
    private final Function<Reply, Optional<RemoteDataset>> asStarlane;

    /** A reply, and the dataset that it announces, if any. */
    private record Answer(Call call, Reply reply, Optional<RemoteDataset> dataset) {}

    private Discovery(
            URI uri,
            ClientSettings settings,
            Requests requests,
            FileDownload download,
            Function<Reply, Optional<RemoteDataset>> asStarlane) {
        this.uri = uri;
        this.settings = settings;
        this.requests = requests;
        this.download = download;
        this.asStarlane = asStarlane;
    }

    /** The dataset at a URL; {@code asStarlane} reads a descriptor, or the front page of a static export. */
    static RemoteDataset find(
            URI given,
            ClientSettings settings,
            Requests requests,
            Function<Reply, Optional<RemoteDataset>> asStarlane) {
        URI uri = URI.create(given.toString().replaceFirst("#.*", ""));
        try (var download = new FileDownload(uri, settings, requests)) {
            return new Discovery(uri, settings, requests, download, asStarlane).find();
        }
    }

    private RemoteDataset find() {
        Answer answer;
        try {
            answer = get(download.conditional(ACCEPT));
        } catch (StarlaneException e) {
            if (download.wasOutgrown()) return endpoint().orElseGet(this::downloadAgain);
            if (StaticFiles.isAbsent(e)) return frontPage().or(this::endpoint).orElseThrow(() -> e);
            if (!WITHOUT_QUERY.contains(ErrorStatus.of(e).orElse(0))) throw e;
            return endpoint().orElseThrow(() -> e);
        }
        if (answer.reply.status() == 304) return download.cached(answer.reply).orElseGet(this::downloadAgain);
        if (answer.dataset.isPresent()) return answer.dataset.get();
        if (isFile(answer.reply) && !isWebPage(answer.reply)) return file(answer);
        if (mentions(answer.reply, "sparql-service-description#") && isEndpoint()) return asEndpoint();
        return frontPage().or(this::endpoint).orElseGet(() -> file(answer));
    }

    private Answer get(Call call) {
        return requests.send(call, reply -> new Answer(call, reply, announced(reply)));
    }

    private Optional<RemoteDataset> announced(Reply reply) {
        if (reply.status() != 200 || reply.file() != null) return Optional.empty();
        if (reply.mediaType().isEmpty() || !HydraServer.ACCEPT.contains(reply.mediaType() + ";")) {
            // A compressed file may be sent as if it had a content coding, and be far too large to look into.
            return reply.mediaType().equals(Routes.DESCRIPTOR_TYPE) || isWebPage(reply) || !isFile(reply)
                    ? asStarlane.apply(reply)
                    : Optional.empty();
        }
        if (!mentions(reply, "/ns/hydra/core#") || !mentions(reply, "search")) return Optional.empty();
        try {
            return Optional.of(new StockDataset(HydraServer.stock(reply), settings.strategy));
        } catch (StarlaneException e) {
            // A file may be about Hydra. Anything else is a page that must not pass for the whole dataset.
            if (!isFile(reply)) throw e;
            return Optional.empty();
        }
    }

    /** Object stores serve a directory's files, and for the directory an error or a listing. */
    private Optional<RemoteDataset> frontPage() {
        URI page = StaticFiles.frontPage(uri);
        if (page.getRawPath().equals(uri.getRawPath())) return Optional.empty();
        try {
            return requests.send(Call.get(page, ACCEPT), asStarlane);
        } catch (StarlaneException e) {
            if (!isNoAnswer(e)) throw e;
            return Optional.empty();
        }
    }

    private Optional<RemoteDataset> endpoint() {
        try {
            if (!isEndpoint()) return Optional.empty();
        } catch (StarlaneException e) {
            if (!isNoAnswer(e)) throw e;
            return Optional.empty();
        }
        return Optional.of(asEndpoint());
    }

    /** A URL that has a query in it already stands for that query's answer. */
    private boolean isEndpoint() {
        return !("&" + uri.getRawQuery()).contains("&query=") && new SparqlProtocol(uri, requests).isSpoken();
    }

    private RemoteDataset asEndpoint() {
        return new SparqlDataset(uri, settings.strategy);
    }

    private RemoteDataset downloadAgain() {
        download.allowAnySize();
        Answer answer = get(download.unconditional(ACCEPT));
        return answer.dataset.orElseGet(() -> file(answer));
    }

    private RemoteDataset file(Answer answer) {
        String name = Transport.withoutQuery(uri);
        if (isWebPage(answer.reply)) {
            throw Failures.badInput(
                    name + " is a web page, not RDF, a SPARQL endpoint, a fragments server or a static export"
                            + (isFile(answer.reply) ? "; if it shows a file, give the URL of the raw file" : ""));
        }
        try {
            return download.build(answer.call, answer.reply);
        } catch (StarlaneException e) {
            if (e.kind() != StarlaneException.Kind.BAD_INPUT || isFile(answer.reply)) throw e;
            throw new StarlaneException(
                    e.kind(),
                    name
                            + " is not a SPARQL endpoint, a fragments server or a static export, and cannot be read as RDF: "
                            + e.getMessage(),
                    e);
        }
    }

    private boolean isFile(Reply reply) {
        return FileDownload.isNamedAsFile(uri) || FileDownload.isNamedAsFile(reply.uri());
    }

    private static boolean isWebPage(Reply reply) {
        return reply.mediaType().equals("text/html") || reply.mediaType().equals("application/xhtml+xml");
    }

    private static boolean isNoAnswer(StarlaneException failure) {
        return StaticFiles.isAbsent(failure)
                || WITHOUT_QUERY.contains(ErrorStatus.of(failure).orElse(0));
    }

    private static boolean mentions(Reply reply, String text) {
        try {
            return new String(reply.body(), ISO_8859_1).contains(text);
        } catch (StarlaneException e) {
            // No page or description is that large.
            if (e.kind() != StarlaneException.Kind.LIMIT) throw e;
            return false;
        }
    }
}
