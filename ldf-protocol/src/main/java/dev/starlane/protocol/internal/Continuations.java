package dev.starlane.protocol.internal;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.Seeds;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Seals a matcher's state into a token that any replica of the same dataset version can resume, and that fits no other
 * version, graph, pattern or bindings.
 */
public final class Continuations {
    private static final String ALGORITHM = "HmacSHA256";
    private static final int SEAL_BYTES = 12;

    private final SecretKeySpec key;
    private final int graph;
    private final List<IdPattern> patterns;
    private final Seeds seeds;

    /** For one match; {@code secret} is the store's. */
    public Continuations(byte[] secret, int graph, List<IdPattern> patterns, Seeds seeds) {
        this.key = new SecretKeySpec(secret, ALGORITHM);
        this.graph = graph;
        this.patterns = patterns;
        this.seeds = seeds;
    }

    public byte[] seal(int[] state) {
        var out = new WireWriter(Integer.MAX_VALUE);
        byte[] body = out.list(Arrays.stream(state).asLongStream().boxed().toList(), out::number)
                .toBytes();
        return out.raw(sealOf(body), 0, SEAL_BYTES).toBytes();
    }

    public int[] open(byte[] token) {
        byte[] body = Arrays.copyOf(token, Math.max(0, token.length - SEAL_BYTES));
        if (!MessageDigest.isEqual(sealOf(body), Arrays.copyOfRange(token, body.length, token.length))) {
            throw Failures.badInput(
                    "The continuation is not from this request and this version of the dataset; start again from the first page");
        }
        var in = new WireReader("The continuation", body);
        return in.list(() -> in.number(Integer.MAX_VALUE)).stream()
                .mapToInt(Integer::intValue)
                .toArray();
    }

    private byte[] sealOf(byte[] body) {
        ByteBuffer match =
                ByteBuffer.allocate(Integer.BYTES * (4 + 3 * patterns.size() + seeds.size() * seeds.columns().length));
        IntBuffer numbers = match.asIntBuffer()
                .put(graph)
                .put(patterns.size())
                .put(seeds.size())
                .put(seeds.columns().length);
        patterns.forEach(pattern ->
                numbers.put(pattern.subject()).put(pattern.predicate()).put(pattern.object()));
        for (int[] column : seeds.columns()) numbers.put(column, 0, seeds.size());
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(key);
            mac.update(match);
            return Arrays.copyOf(mac.doFinal(body), SEAL_BYTES);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java runtime has " + ALGORITHM, e);
        }
    }
}
