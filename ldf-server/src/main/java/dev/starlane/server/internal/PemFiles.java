package dev.starlane.server.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** Reads a certificate chain and its key as certificate authorities hand them out. */
public final class PemFiles {
    private static final Pattern KEY = Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]+)-----END");

    private PemFiles() {}

    public static SSLContext context(Path chainFile, Path keyFile) {
        Matcher encoded = KEY.matcher(TextFiles.read(keyFile, null));
        if (!encoded.find()) {
            throw Failures.badInput(
                    keyFile + " has no unencrypted PKCS #8 key; convert it with 'openssl pkcs8 -topk8 -nocrypt'");
        }
        try {
            Certificate[] chain = CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(
                            TextFiles.read(chainFile, null).getBytes(UTF_8)))
                    .toArray(Certificate[]::new);
            if (chain.length == 0) throw Failures.badInput(chainFile + " has no certificate");
            PublicKey certified = chain[0].getPublicKey();
            PrivateKey key = KeyFactory.getInstance(certified.getAlgorithm())
                    .generatePrivate(
                            new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(encoded.group(1))));
            if (!arePair(key, certified)) throw Failures.badInput(keyFile + " is not the key of " + chainFile);
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            store.setKeyEntry("server", key, new char[0], chain);
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            keys.init(store, new char[0]);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), null, null);
            return context;
        } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
            throw Failures.badInput("Cannot use " + chainFile + " and " + keyFile + " for TLS: " + Failures.reason(e));
        }
    }

    /** Otherwise the server would start, and every handshake would fail. */
    private static boolean arePair(PrivateKey key, PublicKey certified) throws GeneralSecurityException {
        Signature signature = Signature.getInstance(
                switch (key.getAlgorithm()) {
                    case "RSA" -> "SHA256withRSA";
                    case "EC" -> "SHA256withECDSA";
                    default -> key.getAlgorithm();
                });
        signature.initSign(key);
        byte[] signed = signature.sign();
        signature.initVerify(certified);
        return signature.verify(signed);
    }
}
