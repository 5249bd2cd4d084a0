package dev.starlane.experiments.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.function.ObjIntConsumer;

/** Writes what a generator says of each of its numbered resources. */
final class Statements {
    private static final int BUFFERED_CHARACTERS = 1 << 16;

    private Statements() {}

    static void write(OutputStream out, long count, ObjIntConsumer<StringBuilder> resource) throws IOException {
        var text = new StringBuilder();
        for (int number = 0; number < count; number++) {
            resource.accept(text, number);
            if (text.length() > BUFFERED_CHARACTERS || number == count - 1) {
                out.write(text.toString().getBytes(UTF_8));
                text.setLength(0);
            }
        }
    }
}
