package dev.starlane.protocol.internal;

import dev.starlane.engine.internal.Lazy;
import dev.starlane.engine.internal.loop.LoopRun;
import dev.starlane.engine.internal.loop.Position;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.Seeds;
import dev.starlane.hdt.internal.TermSource;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Seals where some loops stand into a token that any replica of the same dataset version can resume, and that fits no
 * other request.
 */
public final class Continuations {
    private static final String ALGORITHM = "HmacSHA256";
    private static final int SEAL_BYTES = 12;

    private final SecretKeySpec key;
    private final Supplier<byte[]> request;

    private Continuations(byte[] secret, Supplier<byte[]> request) {
        this.key = new SecretKeySpec(secret, ALGORITHM);
        this.request = new Lazy<>(request);
    }

    /** For the route {@code match}; {@code secret} is the store's. Its positions mean the same whatever the filters. */
    public static Continuations ofMatch(byte[] secret, int graph, List<IdPattern> patterns, Seeds seeds) {
        return new Continuations(secret, () -> {
            int[] names = patterns.stream()
                    .mapToInt(IdPattern::graph)
                    .filter(name -> name != IdPattern.NO_GRAPH)
                    .toArray();
            ByteBuffer match = ByteBuffer.allocate(
                    Integer.BYTES * (4 + 3 * patterns.size() + names.length + seeds.size() * seeds.columns().length));
            IntBuffer numbers = match.asIntBuffer()
                    .put(graph)
                    .put(patterns.size())
                    .put(seeds.size())
                    .put(seeds.columns().length);
            patterns.forEach(pattern ->
                    numbers.put(pattern.subject()).put(pattern.predicate()).put(pattern.object()));
            for (int[] column : seeds.columns()) numbers.put(column, 0, seeds.size());
            numbers.put(names);
            return match.array();
        });
    }

    /** For the route {@code run}, and the loops with a {@linkplain LoopRun#fingerprint fingerprint}. */
    public static Continuations ofRun(byte[] secret, RunRequest request, TermSource terms, String fingerprint) {
        return new Continuations(
                secret,
                () -> new WireWriter(Integer.MAX_VALUE)
                        .text(Routes.RUN)
                        .bytes(request.identity(terms))
                        .text(fingerprint)
                        .toBytes());
    }

    public byte[] seal(int[] state) {
        return seal(Arrays.stream(state).asLongStream().toArray());
    }

    public byte[] seal(Position position) {
        return seal(LongStream.concat(LongStream.of(position.from()), Arrays.stream(position.stack()))
                .toArray());
    }

    private byte[] seal(long[] numbers) {
        var out = new WireWriter(Integer.MAX_VALUE).number(numbers.length);
        for (long number : numbers) out.number(number);
        return out.raw(sealOf(out.toBytes()), 0, SEAL_BYTES).toBytes();
    }

    public int[] open(byte[] token) {
        return Arrays.stream(numbers(token)).mapToInt(Math::toIntExact).toArray();
    }

    public Position openPosition(byte[] token) {
        long[] numbers = numbers(token);
        return new Position(numbers[0], Arrays.copyOfRange(numbers, 1, numbers.length));
    }

    private long[] numbers(byte[] token) {
        byte[] body = Arrays.copyOf(token, Math.max(0, token.length - SEAL_BYTES));
        if (!MessageDigest.isEqual(sealOf(body), Arrays.copyOfRange(token, body.length, token.length))) {
            throw Failures.badInput(
                    "The continuation is not from this request and this version of the dataset; start again from the first page");
        }
        var in = new WireReader("The continuation", body);
        long[] numbers = new long[in.count()];
        Arrays.setAll(numbers, index -> in.number());
        return numbers;
    }

    private byte[] sealOf(byte[] body) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(key);
            mac.update(request.get());
            return Arrays.copyOf(mac.doFinal(body), SEAL_BYTES);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java runtime has " + ALGORITHM, e);
        }
    }
}
