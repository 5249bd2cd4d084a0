package dev.starlane.experiments.internal.system;

import java.io.IOException;
import org.rdfhdt.hdt.enums.RDFNotation;
import org.rdfhdt.hdt.exceptions.NotFoundException;
import org.rdfhdt.hdt.exceptions.ParserException;
import org.rdfhdt.hdt.hdt.HDT;
import org.rdfhdt.hdt.hdt.HDTManager;
import org.rdfhdt.hdt.options.HDTSpecification;
import org.rdfhdt.hdt.triples.IteratorTripleString;

/** HDT-Java's way to a file that can be queried. The last line of its output is a count, to check it by. */
public final class HdtJavaMain {
    private HdtJavaMain() {}

    /** Takes {@code build HDT NTRIPLES}, and counts the triples; or {@code find HDT OBJECT}, and counts the matches. */
    public static void main(String[] arguments) throws IOException, ParserException, NotFoundException {
        String file = arguments[1];
        boolean build = arguments[0].equals("build");
        if (build) {
            try (HDT hdt = HDTManager.generateHDT(
                    arguments[2], "urn:bench:graph", RDFNotation.NTRIPLES, new HDTSpecification(), null)) {
                hdt.saveToHDT(file, null);
            }
        }
        try (HDT hdt = HDTManager.mapIndexedHDT(file)) {
            System.out.println(
                    "\n" + (build ? hdt.getTriples().getNumberOfElements() : count(hdt.search("", "", arguments[2]))));
        }
    }

    private static long count(IteratorTripleString matches) {
        long count = 0;
        for (; matches.hasNext(); matches.next()) count++;
        return count;
    }
}
