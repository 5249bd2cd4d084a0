package dev.starlane.server.internal;

import dev.starlane.hdt.internal.Failures;
import jakarta.ws.rs.ext.WriterInterceptor;
import jakarta.ws.rs.ext.WriterInterceptorContext;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.TimeoutException;
import org.apache.commons.io.IOUtils;
import org.eclipse.jetty.io.EofException;
import org.slf4j.LoggerFactory;

/**
 * Resets the connection when a body cannot be written to its end. Jersey might end it as if it were whole, and would
 * log a stack trace for every client that leaves.
 */
public final class BrokenTransfers implements WriterInterceptor {
    @Override
    public void aroundWriteTo(WriterInterceptorContext context) {
        Exchange exchange = Exchange.of(context::getProperty);
        OutputStream out = context.getOutputStream();
        try {
            context.proceed();
            out.close();
        } catch (IOException | RuntimeException e) {
            if (exchange.link().isOpen()
                    && !(e instanceof EofException)
                    && !(e.getCause() instanceof TimeoutException)) {
                LoggerFactory.getLogger(BrokenTransfers.class)
                        .warn("A response was broken off: {}", Failures.reason(e));
            }
            exchange.link().abort();
            IOUtils.closeQuietly(out);
        }
        // Jersey flushes and closes this once more.
        context.setOutputStream(OutputStream.nullOutputStream());
    }
}
