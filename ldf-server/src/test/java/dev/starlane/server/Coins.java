package dev.starlane.server;

import java.util.List;

/** A dataset whose IRIs mostly say nothing, so that its terms can be found only by their labels. */
final class Coins {
    static final String ONTOLOGY = "http://example.org/ontology#";
    private static final int COINS = 120;

    private Coins() {}

    static String trig() {
        var text = new StringBuilder("""
                PREFIX id: <http://example.org/id/>
                PREFIX ont: <%s>
                PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
                PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
                ont:p1 rdfs:label "struck at" .
                ont:p2 rdfs:label "lies in" .
                ont:C1 rdfs:label "Mint" .
                ont:C2 rdfs:label "Struck coin" .
                id:m0 ont:p2 <http://example.org/region/(1)> ;
                    skos:definition "A mint by the Tiber, Donaudampfschifffahrtsgesellschaftskapitaenswitwenrente aside" .
                <http://example.org/region/(1)> rdfs:label "Latium" .
                id:markup rdfs:label "Trap <img src=x onerror=alert(1)> &lt;" .
                <urn:x:g> { id:a ont:p2 id:b, id:c }
                """.formatted(ONTOLOGY));
        List<String> mints = List.of("Rome", "New Rome", "Nîmes", "Athens", "Lugdunum", "Alexandria");
        for (int i = 0; i < mints.size(); i++) {
            text.append("id:m%d a ont:C1 ; skos:prefLabel '%s'@en .\n".formatted(i, mints.get(i)));
        }
        for (int i = 0; i < COINS; i++) {
            text.append("id:c%d a ont:C2 ; rdfs:label 'Denarius %d' ; ont:p1 id:m%d ; ont:weight %d .\n"
                    .formatted(i, COINS - i, i % mints.size(), i));
        }
        return text.toString();
    }
}
