package nostr.sluice.proxy.http;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import nostr.sluice.nostr.RelayInfo;
import nostr.sluice.proxy.header.ProxyHeaders;
import nostr.sluice.proxy.info.RelayInfoAmender;
import nostr.sluice.proxy.routing.RequestPath;
import nostr.sluice.proxy.upstream.ProxiedRequest;

/** A request for the NIP-11 document, whose answer is read whole and amended, and not streamed. */
record RelayInfoRequest(ProxiedRequest exchange) {
  private static final String TYPE = RelayInfo.MEDIA_TYPE;

  /** How servers answer a request that they have no use for. */
  private static final Set<Integer> NO_DOCUMENT = Set.of(204, 400, 404, 405, 406, 415, 426, 501);

  private static final List<String> CONDITIONS =
      List.of("If-None-Match", "If-Modified-Since", "If-Range", "Range");
  private static final List<String> OF_THE_OLD_BODY =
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

  static Optional<RelayInfoRequest> of(ProxiedRequest exchange) {
    HttpServerRequest request = exchange.request();
    boolean wanted =
        request.method().equals(HttpMethod.GET)
            && request.headers().getAll("Accept").stream()
                .anyMatch(types -> types.toLowerCase(Locale.ROOT).contains(TYPE));
    return wanted ? Optional.of(new RelayInfoRequest(exchange)) : Optional.empty();
  }

  /** Asks the relay for all of it, in plain text. */
  void prepare() {
    CONDITIONS.forEach(exchange.headers()::remove);
    exchange.headers().set("Accept", TYPE).set("Accept-Encoding", "identity");
  }

  /**
   * Other answers pass: a redirect, a refusal, a fault, and all but a document below the route's
   * own path, where there may be no relay to describe.
   */
  boolean replaces(int status, MultiMap relaysHeaders) {
    String type = requireNonNullElse(relaysHeaders.get("Content-Type"), "");
    return isAtRoutesPath()
        ? status == 200 || NO_DOCUMENT.contains(status)
        : status == 200 && type.toLowerCase(Locale.ROOT).contains("json");
  }

  /** For a relay that has no document that can be read. */
  void answerAlone() {
    answer(MultiMap.caseInsensitiveMultiMap(), RelayInfo.blank());
  }

  void answer(MultiMap relaysHeaders, RelayInfo document) {
    HttpServerResponse response = exchange.request().response();
    if (!exchange.connection().socket().isOpen()) {
      return;
    }
    MultiMap headers = response.headers().setAll(ProxyHeaders.endToEnd(relaysHeaders));
    OF_THE_OLD_BODY.forEach(headers::remove);
    CORS.forEach((name, value) -> headers.set(name, requireNonNullElse(headers.get(name), value)));
    if (!ProxyHeaders.lists(headers, "Vary", "Accept")) {
      headers.add("Vary", "Accept");
    }
    headers.set("Content-Type", TYPE);
    RelayInfoAmender.amend(document, exchange.route().settings());
    Buffer body = Buffer.buffer(document.toBytes());
    exchange.connection().chargeUntil(response.end(body), body.length());
  }

  boolean isAtRoutesPath() {
    var path = new RequestPath(requireNonNullElse(exchange.request().path(), ""));
    return path.names().equals(exchange.route().settings().match().path());
  }
}
