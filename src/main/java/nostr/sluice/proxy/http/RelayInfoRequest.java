package nostr.sluice.proxy.http;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.proxy.header.ProxyHeaders;
import nostr.sluice.proxy.info.RelayInfoAmender;
import nostr.sluice.proxy.upstream.ProxiedRequest;

/** A request for the NIP-11 document, which Sluice reads whole and amends before it responds. */
record RelayInfoRequest(ProxiedRequest proxied) implements ResponseAmender {
  private static final String TYPE = RelayInfo.MEDIA_TYPE;

  /** The statuses with which a relay says that it has no document. */
  private static final Set<Integer> NO_DOCUMENT_STATUSES =
      Set.of(204, 400, 404, 405, 406, 415, 426, 501);

  private static final List<String> CONDITIONAL_HEADERS =
      List.of("If-None-Match", "If-Modified-Since", "If-Range", "Range");
  private static final List<String> BODY_HEADERS =
      List.of(
          "Content-Length",
          "Content-Encoding",
          "Content-Digest",
          "ETag",
          "Last-Modified",
          "Accept-Ranges");
  private static final Map<String, String> CORS =
      Map.of(
          "Access-Control-Allow-Origin", "*",
          "Access-Control-Allow-Headers", "*",
          "Access-Control-Allow-Methods", "GET, OPTIONS");

  static Optional<ResponseAmender> of(ProxiedRequest proxied) {
    HttpServerRequest request = proxied.request();
    boolean wanted =
        request.method().equals(HttpMethod.GET)
            && request.headers().getAll("Accept").stream()
                .anyMatch(types -> types.toLowerCase(Locale.ROOT).contains(TYPE));
    return wanted ? Optional.of(new RelayInfoRequest(proxied)) : Optional.empty();
  }

  /** Asks the relay for the whole document, uncompressed. */
  @Override
  public void prepare() {
    CONDITIONAL_HEADERS.forEach(proxied.headers()::remove);
    proxied.headers().set("Accept", TYPE).set("Accept-Encoding", "identity");
  }

  /**
   * Whether Sluice replaces this response. It forwards redirects, refusals and server errors. Below
   * the route's own path there may be no relay to describe, so there it replaces only JSON.
   */
  @Override
  public boolean replaces(int status, MultiMap relayHeaders) {
    String type = requireNonNullElse(relayHeaders.get("Content-Type"), "");
    return proxied.isForRoutePath()
        ? status == 200 || NO_DOCUMENT_STATUSES.contains(status)
        : status == 200 && type.toLowerCase(Locale.ROOT).contains("json");
  }

  @Override
  public void respond(MultiMap relayHeaders, byte[] body) {
    RelayInfo.read(new ByteArrayInputStream(body))
        .ifPresentOrElse(own -> respond(relayHeaders, own), this::respondWithDefault);
  }

  /** A WebSocket-only relay drops a plain request, which means that it has no document. */
  @Override
  public void onNoResponse(Throwable cause) {
    if (proxied.isForRoutePath() && !(cause instanceof TimeoutException)) {
      respondWithDefault();
    } else {
      proxied.fail(cause);
    }
  }

  @Override
  public void onFailure(Throwable cause) {
    proxied.fail(cause);
  }

  private void respondWithDefault() {
    respond(MultiMap.caseInsensitiveMultiMap(), RelayInfo.blank());
  }

  private void respond(MultiMap relayHeaders, RelayInfo document) {
    HttpServerResponse response = proxied.request().response();
    if (!proxied.connection().socket().isOpen()) {
      return;
    }
    MultiMap headers = response.headers().setAll(ProxyHeaders.endToEnd(relayHeaders));
    BODY_HEADERS.forEach(headers::remove);
    CORS.forEach((name, value) -> headers.set(name, requireNonNullElse(headers.get(name), value)));
    if (!ProxyHeaders.hasToken(headers, "Vary", "Accept")) {
      headers.add("Vary", "Accept");
    }
    headers.set("Content-Type", TYPE);
    RelayInfoAmender.amend(document, proxied.route().settings());
    Buffer body = Buffer.buffer(document.toBytes());
    proxied.connection().chargeUntil(response.end(body), body.length());
  }
}
