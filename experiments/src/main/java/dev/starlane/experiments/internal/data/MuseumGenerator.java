package dev.starlane.experiments.internal.data;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;

/** A museum's objects, with long IRIs, texts of their own and a blank node each: a distinct term for every three triples. */
public final class MuseumGenerator {
    private static final String BASE = "https://collection.example.org/";
    private static final int TRIPLES_PER_OBJECT = 12;
    private static final List<String> LINKS =
            List.of("material", "place", "period", "maker", "department", "technique");

    private final long objects;
    private final long seed;

    /** A graph of about this many triples. */
    public MuseumGenerator(long triples, long seed) {
        this.objects = triples / TRIPLES_PER_OBJECT;
        this.seed = seed;
    }

    public long triples() {
        return objects * TRIPLES_PER_OBJECT;
    }

    /** Writes N-Triples. */
    public void write(OutputStream out) throws IOException {
        var random = new SplittableRandom(seed);
        Statements.write(out, objects, (text, number) -> {
            String object = "<" + BASE + "id/object/" + new UUID(random.nextLong(), number) + ">";
            String size = "_:size" + number;
            add(text, object, "kind", "<" + BASE + "kind/" + random.nextInt(40) + ">");
            add(
                    text,
                    object,
                    "title",
                    "\"Vessel with " + Long.toString(random.nextLong(), 36) + " decoration, fragment\"@en");
            add(text, object, "number", "\"" + (1800 + random.nextInt(220)) + "." + number + "\"");
            add(text, object, "size", size);
            add(
                    text,
                    size,
                    "millimetres",
                    "\"" + random.nextInt(2000) + "\"^^<http://www.w3.org/2001/XMLSchema#integer>");
            add(text, size, "dimension", "<" + BASE + "dimension/" + random.nextInt(4) + ">");
            for (String link : LINKS) add(text, object, link, "<" + BASE + link + "/" + random.nextInt(3000) + ">");
        });
    }

    private static void add(StringBuilder text, String subject, String predicate, String object) {
        text.append(subject)
                .append(" <" + BASE + "ontology/")
                .append(predicate)
                .append("> ")
                .append(object)
                .append(" .\n");
    }
}
