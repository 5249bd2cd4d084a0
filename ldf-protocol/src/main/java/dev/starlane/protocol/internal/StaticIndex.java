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

    /** The descriptor comes before the rest of the page, so that nothing in that can pass for it. */
    static byte[] write(Descriptor descriptor, String rest) {
        return ("<!doctype html><html lang=en><meta charset=utf-8>" + START + Json.forScript(descriptor) + END + "\n"
                        + rest)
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
