package dev.starlane.client.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.protocol.internal.RetryAfter;
import dev.starlane.protocol.internal.Routes;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * One query's requests to one server. Every request is idempotent and a reply is used only once it has arrived whole,
 * so a retry can neither lose nor double a row.
 */
public record Requests(Transport transport, LinkMeter link, Deadline deadline, Traffic traffic, int maxResponseBytes) {
    private static final int MAX_REDIRECTS = 10;
    /** A body that is damaged this often is damaged at its source. */
    private static final int MAX_DAMAGED = 3;

    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
    private static final Set<Integer> PASSING = Set.of(408, 429, 502, 503, 504);
    private static final Pattern JSON_REASON =
            Pattern.compile("\"(?:exception|message|detailedMessage)\"\\s*:\\s*\"((?:[^\"\\\\]|\\\\.)*+)");
    private static final Duration FIRST_BACKOFF = Duration.ofMillis(50);
    private static final Duration LONGEST_BACKOFF = Duration.ofSeconds(2);

    public Requests(Transport transport, LinkMeter link, Deadline deadline, Traffic traffic) {
        this(transport, link, deadline, traffic, transport.settings().maxResponseBytes);
    }

    /** Sends a request and reads its successful reply, which is asked for again if {@code reader} finds it damaged. */
    public <T> T send(Call call, Function<Reply, T> reader) {
        long giveUpNanos = 0;
        int damaged = 0;
        for (int attempt = 0; ; attempt++) {
            StarlaneException failure;
            long waitNanos =
                    (long) (Math.min(LONGEST_BACKOFF.toNanos(), FIRST_BACKOFF.toNanos() << Math.min(attempt, 10))
                            * ThreadLocalRandom.current().nextDouble(0.5, 1));
            try {
                Reply reply = followRedirects(call);
                if (call.isSuccess(reply.status())) return reader.apply(reply);
                failure = refusal(reply);
                if (!PASSING.contains(reply.status())) throw failure;
                waitNanos += RetryAfter.of(reply.status(), reply.headers()).toNanos();
            } catch (Transport.Lost lost) {
                failure = new StarlaneException(
                        Kind.UNAVAILABLE, lost.getMessage() + "; check that the server is running", lost);
                if (lost.neverConnected() && !link.hasAnswered()) throw failure;
            } catch (StarlaneException e) {
                if (e.kind() != Kind.DAMAGED || ++damaged == MAX_DAMAGED) throw e;
                failure = e;
            }
            if (attempt == 0) {
                giveUpNanos = System.nanoTime() + transport.settings().retryFor.toNanos();
            }
            if (System.nanoTime() + waitNanos - giveUpNanos > 0) throw failure;
            deadline.pause(new CompletableFuture<>(), waitNanos);
        }
    }

    /** Runs work that sends requests in the background, until it ends or the deadline stops it. */
    public <T> CompletableFuture<T> inBackground(Supplier<T> work) {
        try {
            return CompletableFuture.supplyAsync(work, transport.threads());
        } catch (RejectedExecutionException e) {
            throw Transport.closed(e);
        }
    }

    /** The same, for work that may outlive this query. */
    public Requests until(Deadline other) {
        return new Requests(transport, link, other, traffic, maxResponseBytes);
    }

    /** The same, for responses that must be smaller. */
    public Requests limitedTo(int bytes) {
        return new Requests(transport, link, deadline, traffic, bytes);
    }

    private Reply followRedirects(Call first) throws Transport.Lost {
        Call call = first;
        List<URI> way = new ArrayList<>();
        for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
            Reply reply = transport.exchange(call, List.copyOf(way), this);
            if (!REDIRECTS.contains(reply.status()) || reply.header("Location").isEmpty()) return reply;
            URI target;
            try {
                target = Transport.resolve(call.uri(), new URI(reply.header("Location")));
            } catch (URISyntaxException e) {
                throw new StarlaneException(
                        Kind.UNAVAILABLE, Transport.withoutQuery(call.uri()) + " redirects to a malformed URL", e);
            }
            way.add(call.uri());
            call = reply.status() == 303 ? call.gettingAt(target) : call.at(target);
        }
        throw new StarlaneException(
                Kind.UNAVAILABLE,
                Transport.withoutQuery(first.uri()) + " redirects more than " + MAX_REDIRECTS + " times");
    }

    private static StarlaneException refusal(Reply reply) {
        String message = Transport.withoutQuery(reply.uri()) + " answered " + reply.status();
        boolean json = reply.mediaType().equals("application/json");
        if (json || reply.mediaType().equals("text/plain")) {
            byte[] body = reply.body();
            String text = new String(body, 0, Math.min(body.length, 500), UTF_8);
            String line = json
                    ? JSON_REASON
                            .matcher(text)
                            .results()
                            .map(found -> found.group(1))
                            .findFirst()
                            .orElse("")
                    : text.strip().lines().findFirst().orElse("");
            if (!line.isEmpty()) message += ": " + line;
        }
        return new StarlaneException(Routes.kindOf(reply.status()), message, new ErrorStatus(reply.status()));
    }
}
