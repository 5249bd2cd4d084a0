package dev.starlane.server.internal;

import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** What every request passes first. */
final class Gate extends Handler.Wrapper {
    Gate(Handler next) {
        super(next);
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        HttpFields.Mutable headers = response.getHeaders();
        headers.put("X-Content-Type-Options", "nosniff");
        headers.put("Access-Control-Allow-Origin", "*");
        headers.put("Access-Control-Expose-Headers", "*");
        if (request.getMethod().equals("OPTIONS")) {
            headers.put("Access-Control-Allow-Methods", "GET, HEAD, POST");
            headers.put("Access-Control-Allow-Headers", "Authorization, *");
            headers.put("Access-Control-Max-Age", "86400");
            response.setStatus(204);
            callback.succeeded();
            return true;
        }
        var unused = new Exchange(
                request,
                request.getHttpURI().getScheme() + "://" + request.getHttpURI().getAuthority() + "/");
        return super.handle(request, response, callback);
    }
}
