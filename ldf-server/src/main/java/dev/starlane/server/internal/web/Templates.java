package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.mustachejava.DefaultMustacheFactory;
import com.github.mustachejava.MustacheFactory;
import java.io.StringWriter;

/** Fills in the pages. The class, and with it the template engine, is loaded when HTML is first asked for. */
public final class Templates {
    static final String RESOURCES = "dev/starlane/server/internal/web/";
    private static final MustacheFactory FACTORY = new DefaultMustacheFactory(RESOURCES + "templates");

    private Templates() {}

    /** The names in the template are looked up in the scopes, the last one first. Every value is escaped. */
    public static byte[] render(String template, Object... scopes) {
        var page = new StringWriter();
        FACTORY.compile(template + ".html").execute(page, scopes);
        return page.toString().getBytes(UTF_8);
    }
}
