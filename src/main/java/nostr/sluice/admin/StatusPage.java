package nostr.sluice.admin;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the status page's files from the jar. They hold no data, so they need no token. */
final class StatusPage {
  private static final Pattern FILE = Pattern.compile("/[a-z]+\\.(html|css|js|svg)");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

  /** No script but the page's own, no text parsed as HTML, and no frame around it. */
  private static final String POLICY =
      "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'";

  private StatusPage() {}

  /** False if the page has no such file. */
  static boolean serve(HttpServerRequest request) {
    String path = "/".equals(request.path()) ? "/index.html" : String.valueOf(request.path());
    Matcher file = FILE.matcher(path);
    try (InputStream in =
        file.matches() ? StatusPage.class.getResourceAsStream("/status" + path) : null) {
      if (in != null) {
        request
            .response()
            .putHeader("Content-Type", TYPES.get(file.group(1)) + "; charset=utf-8")
            .putHeader("Content-Security-Policy", POLICY)
            .end(Buffer.buffer(in.readAllBytes()));
      }
      return in != null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
