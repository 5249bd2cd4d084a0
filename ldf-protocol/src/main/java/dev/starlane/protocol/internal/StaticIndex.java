package dev.starlane.protocol.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Failures;
import java.util.Optional;

/**
 * The front page of a static export. File servers send it for the directory itself, so the descriptor that it carries
 * reaches a client in one request.
 */
public final class StaticIndex {
    public static final String FILE_NAME = "index.html";

    private static final String START = "<script type=\"" + Routes.DESCRIPTOR_TYPE + "\">";
    private static final String END = "</script>";

    private StaticIndex() {}

    static byte[] write(Descriptor descriptor) {
        // A graph's name must not be able to end the element.
        String json = new String(Json.write(descriptor), UTF_8).replace("<", "\\u003c");
        return ("<!doctype html><meta charset=utf-8>" + START + json + END + "<title>Starlane dataset</title>\n"
                        + "<p>Query this RDF dataset with <code>ldf query URL</code>, giving this page's URL.\n")
                .getBytes(UTF_8);
    }

    /** The descriptor in a page; empty if it is some other page. */
    public static Optional<Descriptor> read(String name, byte[] page) {
        String text = new String(page, UTF_8);
        int start = text.indexOf(START);
        if (start < 0) return Optional.empty();
        int end = text.indexOf(END, start);
        if (end < 0) throw Failures.damaged(name, "it is cut short");
        return Optional.of(Descriptor.read(
                name, text.substring(start + START.length(), end).getBytes(UTF_8)));
    }
}
