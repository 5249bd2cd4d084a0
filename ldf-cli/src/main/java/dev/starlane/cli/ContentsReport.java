package dev.starlane.cli;

import dev.starlane.client.internal.Outline;
import dev.starlane.rdf.internal.Prefixes;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The main classes and predicates that {@code ldf inspect} lists.
 *
 * @param graphs {@code default} or {@code named}
 * @param counts {@code exact}, {@code estimates} or {@code sample}
 */
record ContentsReport(
        String graphs,
        @Nullable Long triples,
        String counts,
        List<Outline.Count> classes,
        List<Outline.Count> predicates) {
    static List<ContentsReport> of(Outline outline, int listed) {
        return outline.contents().stream()
                .map(contents -> contents.top(listed))
                .map(top -> new ContentsReport(
                        top.named() ? "named" : "default",
                        top.triples(),
                        top.basis().name().toLowerCase(Locale.ROOT),
                        top.classes(),
                        top.predicates()))
                .toList();
    }

    static void print(List<ContentsReport> reports, Prefixes prefixes, Writer text) throws IOException {
        for (ContentsReport report : reports) {
            String place = report.place(reports);
            String doubt = switch (report.counts) {
                case "estimates" -> " (those of a sample, as the server counts them)";
                case "sample" -> " (counted in a sample)";
                default -> "";
            };
            list("Main classes" + place + ", with their instances" + doubt, report.classes, prefixes, text);
            list("Main predicates" + place + ", with their triples" + doubt, report.predicates, prefixes, text);
        }
        text.flush();
    }

    /** The words that tell this from the others, if any are needed. */
    String place(List<ContentsReport> all) {
        return graphs.equals("named") ? " in the named graphs" : all.size() > 1 ? " in the default graph" : "";
    }

    private static void list(String title, List<Outline.Count> terms, Prefixes prefixes, Writer text)
            throws IOException {
        if (!terms.isEmpty()) text.append("\n").append(title).append(":\n");
        for (Outline.Count term : terms) {
            String name = prefixes.shorten(term.iri()).orElse("<" + term.iri() + ">");
            text.append(String.format(Locale.ROOT, "%,16d  %s\n", term.count(), StandardStreams.printable(name)));
        }
    }
}
