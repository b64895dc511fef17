package nostr.sluice.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URLEncoder;
import java.util.Map;
import nostr.sluice.config.AdminSettings;
import nostr.sluice.net.Endpoint;
import org.jspecify.annotations.Nullable;

/** Calls the API. A failure is an {@link IOException} whose message is for the operator. */
record AdminClient(Endpoint endpoint, @Nullable String token) {
  private static final int TIMEOUT_MILLIS = 30_000;

  /** The API has found a parameter bad. */
  static final class BadRequest extends IOException {
    private static final long serialVersionUID = 1;

    BadRequest(String message) {
      super(message);
    }
  }

  /** Listening on every interface includes loopback. */
  static AdminClient of(AdminSettings settings) {
    Endpoint listen = settings.listen();
    return new AdminClient(
        listen.isWildcard() ? new Endpoint("127.0.0.1", listen.port()) : listen, settings.token());
  }

  JsonObject call(String method, String path, Map<String, ?> parameters) throws IOException {
    int status;
    String body;
    boolean isJson;
    try {
      HttpURLConnection request = open(method, path + query(parameters));
      status = request.getResponseCode();
      isJson = "application/json".equals(request.getContentType());
      try (InputStream in = status < 400 ? request.getInputStream() : request.getErrorStream()) {
        body = in == null ? "" : new String(in.readAllBytes(), UTF_8);
      }
    } catch (IOException e) {
      throw new IOException(
          "cannot reach the admin port at %s (%s); if Sluice runs, give its --config or --admin-listen"
              .formatted(endpoint, e.getMessage()),
          e);
    }
    return document(status, isJson ? body : "");
  }

  /** No proxy and no redirect, since either would get the token. */
  private HttpURLConnection open(String method, String target) throws IOException {
    URI uri = URI.create("http://" + endpoint + target);
    var request = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
    request.setInstanceFollowRedirects(false);
    request.setConnectTimeout(TIMEOUT_MILLIS);
    request.setReadTimeout(TIMEOUT_MILLIS);
    request.setRequestMethod(method);
    if (token != null) {
      request.setRequestProperty("Authorization", "Bearer " + token);
    }
    return request;
  }

  private JsonObject document(int status, String body) throws IOException {
    JsonObject document;
    try {
      document = new JsonObject(body);
    } catch (DecodeException e) {
      throw new IOException(
          endpoint + " is not Sluice's admin port; it answered HTTP " + status, e);
    }
    if (status == 401) {
      throw new IOException(
          document.getString("error") + "; set SLUICE_ADMIN_TOKEN, or give --config");
    }
    if (status == 400) {
      throw new BadRequest(document.getString("error"));
    }
    if (status != 200) {
      throw new IOException(document.getString("error", "HTTP " + status));
    }
    return document;
  }

  private static String query(Map<String, ?> parameters) {
    return parameters.entrySet().stream()
        .map(each -> each.getKey() + "=" + URLEncoder.encode(each.getValue().toString(), UTF_8))
        .collect(joining("&", "?", ""));
  }
}
