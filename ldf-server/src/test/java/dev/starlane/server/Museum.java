package dev.starlane.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpResponse;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;

/** A small dataset with labels in several languages, blank nodes and lists, and a visitor to its resources. */
final class Museum {
    static final String NS = "http://museum.example/id/";
    static final String PREFIXES = """
            PREFIX : <http://museum.example/id/>
            PREFIX v: <http://museum.example/terms#>
            PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
            PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
            PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
            PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
            """;
    static final int COINS = 120;

    private Museum() {}

    static String turtle() {
        var text = new StringBuilder(PREFIXES).append("""
                :rome a v:Mint ;
                  skos:prefLabel "Rome"@en, "Rom"@de, "Roma"@it, "Roma antiga"@pt-BR, "روما"@ar--rtl ;
                  rdfs:label "Urbs", "Rom (Stadt)"@de ;
                  skos:definition "The mint in Latium."@en, "Die Münzstätte in Latium."@de ;
                  v:region :latium ;
                  v:location <http://museum.example/id/rome#point> ;
                  v:match <https://gazetteer.example/places/423025?a=1&b=2> ;
                  v:site [ v:latitude 41.9 ; v:survey [ v:year 1998 ] ] ;
                  v:metals ( :gold "silver" ( 1 2 ) ) .
                <http://museum.example/id/rome#this> rdfs:label "The place" .
                <http://museum.example/id/rome#point> v:longitude 12.5 .
                :latium rdfs:label "Latium"@en, "Lazio"@it .
                :gold rdfs:label "Gold"@en .
                :Köln rdfs:label "Cologne"@en .
                <http://museum.example/id/S%C3%A8te> rdfs:label "Sète"@fr .
                v:Mint rdfs:label "Mint"@en, "Münzstätte"@de ; rdfs:comment "Where coins are struck." .
                v:region rdfs:label "lies in"@en, "liegt in"@de .
                :hoard v:find [ v:near :rome ] .
                """);
        for (int i = 0; i < COINS; i++) {
            text.append(":coin%d v:mint :rome ; rdfs:label 'Denarius %d' .\n".formatted(i, i));
        }
        return text.toString();
    }

    static String urlOf(TestServer server, String iri) {
        return server.url + "/resource" + TestServer.query("iri", iri);
    }

    /** A page as a browser with these languages gets it, whatever its status. */
    static Document page(String url, String languages) {
        HttpResponse<String> response = TestServer.get(url, "Accept", Bookshop.BROWSER, "Accept-Language", languages);
        assertThat(TestServer.header(response, "Content-Type")).startsWith("text/html");
        return Jsoup.parse(response.body(), url);
    }
}
