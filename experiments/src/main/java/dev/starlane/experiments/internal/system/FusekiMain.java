package dev.starlane.experiments.internal.system;

import org.apache.jena.fuseki.main.FusekiServer;
import org.apache.jena.tdb2.DatabaseMgr;
import org.eclipse.jetty.server.handler.gzip.GzipHandler;

/** Fuseki on a TDB2 database, with gzip for the clients that ask for it. */
public final class FusekiMain {
    private FusekiMain() {}

    /** Takes the database's directory and a port. */
    @SuppressWarnings("removal") // Its successor is in a library that nothing else here needs.
    public static void main(String[] arguments) {
        FusekiServer server = FusekiServer.create()
                .loopback(true)
                .port(Integer.parseInt(arguments[1]))
                .enablePing(true)
                .add("/data", DatabaseMgr.connectDatasetGraph(arguments[0]), false)
                .build();
        var gzip = new GzipHandler();
        gzip.addIncludedMethods("POST");
        server.getJettyServer().insertHandler(gzip);
        server.start().join();
    }
}
