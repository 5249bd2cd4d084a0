package dev.starlane.cli;

import dev.starlane.rdf.internal.Prefixes;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@code ldf inspect} prints for a server. What that does not tell is null. */
record RemoteReport(
        String kind,
        @Nullable String version,
        @Nullable Long namedGraphs,
        Map<String, String> prefixes,
        List<ContentsReport> contents)
        implements InspectCommand.Report {
    @Override
    public void print(Writer text) throws IOException {
        text.append(StoreReport.row("kind", kind));
        if (version != null) text.append(StoreReport.row("version", version));
        if (contents.isEmpty()) text.append(StoreReport.row("triples", "0"));
        String label = "triples";
        for (ContentsReport part : contents) {
            String count = part.triples() == null ? "not counted" : StoreReport.number(part.triples());

            text.append(StoreReport.row(
                    label, (part.counts().equals("estimates") ? "about " : "") + count + part.place(contents)));
            label = "";
        }
        if (namedGraphs != null && namedGraphs > 0) {
            text.append(StoreReport.row("named graphs", StoreReport.number(namedGraphs)));
        }
        StoreReport.printPrefixes(prefixes, text);
        ContentsReport.print(contents, Prefixes.wellKnown().with(prefixes), text);
    }
}
