package dev.starlane.server;

import java.util.List;

/** A small dataset for the pages, and one whose every term tries to be markup or a script. */
final class Bookshop {
    static final String NS = "http://example.org/shop/";
    static final int BOOKS = 240;
    static final String BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8";
    static final String MARKUP = "</textarea></title>'\"><img src=x onerror=alert(1)><script>alert(1)</script>{{root}}";
    static final String SCRIPT_IRI = "javascript:alert(1)";
    static final String DATA_IRI = "data:text/html,%3Cscript%3Ealert(1)%3C/script%3E";
    static final String HOSTILE = """
            <%1$s> a <%2$s> ; <%1$s> "%3$s", "%3$s"@en, "x"^^<%1$s>, <%2$s> ; <http://e/'onclick='alert(1)&lt;> [ <%1$s> "" ] .
            <%2$s> <%1$s> <%1$s>, "a\\u0000b\\nc" .
            <%1$s> { <http://e/s> <%2$s> "%3$s" }
            """.formatted(SCRIPT_IRI, DATA_IRI, MARKUP.replace("\"", "\\\""));

    private Bookshop() {}

    static String turtle() {
        List<String> first = List.of("Silent", "Northern", "Hidden", "Last", "Salt", "Paper", "Winter");
        List<String> second = List.of("Harbour", "Orchard", "Atlas", "Lighthouse", "Meridian");
        var text = new StringBuilder("PREFIX : <" + NS + ">\n");
        for (int i = 0; i < BOOKS; i++) {
            text.append(":book%d a :Book ; :title 'The %s %s'@en ; :author :author%d ; :year %d%s%s .\n"
                    .formatted(
                            i,
                            first.get(i % 7),
                            second.get(i % 5),
                            i % 30,
                            1950 + i % 70,
                            i % 3 == 0 ? " ; :genre :genre" + i % 4 : "",
                            i % 5 == 0 ? " ; :pages " + (120 + i) : ""));
        }
        for (int i = 0; i < 30; i++) {
            text.append(":author%d a :Person ; :name 'Author %d' ; :born %d .\n".formatted(i, i, 1900 + i));
        }
        return text.toString();
    }
}
