package nostr.sluice.admin;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.MimeMapping;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;

/**
 * Serves the status page's files from the jar. They hold no data, so they need no token. Vert.x's
 * StaticHandler would first copy them to disk, which fails on a read-only file system.
 */
final class StatusPage {
  static final String PATHS = "/|/[a-z]+\\.(?:html|css|js|svg)";

  /** Allows only the page's own scripts, no text parsed as HTML, and no frame around the page. */
  private static final String CONTENT_SECURITY_POLICY =
      "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'";

  private StatusPage() {}

  static void serve(RoutingContext context) {
    String path = context.request().path();
    String file = "/status" + ("/".equals(path) ? "/index.html" : path);
    try (InputStream in = StatusPage.class.getResourceAsStream(file)) {
      if (in == null) {
        context.next();
        return;
      }
      context
          .response()
          .putHeader("Content-Type", MimeMapping.mimeTypeForFilename(file) + "; charset=utf-8")
          .putHeader("Content-Security-Policy", CONTENT_SECURITY_POLICY)
          .end(Buffer.buffer(in.readAllBytes()));
    } catch (IOException e) {
      context.fail(e);
    }
  }
}
