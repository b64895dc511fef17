package nostr.sluice.proxy.management;

import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.stream.Stream;
import nostr.sluice.proxy.http.ResponseAmender;
import nostr.sluice.proxy.upstream.ProxiedRequest;

/** Answers {@code supportedmethods}: Sluice's own, and the relay's if the relay names any. */
record SupportedMethods(ProxiedRequest proxied) implements ResponseAmender {
  static final String NAME = "supportedmethods";

  @Override
  public void prepare() {
    proxied.headers().set("Accept-Encoding", "identity");
  }

  @Override
  public boolean replaces(int status, MultiMap relayHeaders) {
    return true;
  }

  @Override
  public void respond(MultiMap relayHeaders, byte[] body) {
    respondWith(methodsIn(body));
  }

  @Override
  public void onNoResponse(Throwable cause) {
    respondWith(Stream.empty());
  }

  /** A manager may need to ban someone just when the relay is down. */
  @Override
  public void onFailure(Throwable cause) {
    respondWith(Stream.empty());
  }

  private void respondWith(Stream<String> ofRelay) {
    new ManagementResponse(proxied)
        .result(Stream.concat(ManagementMethods.names().stream(), ofRelay).distinct().toList());
  }

  private static Stream<String> methodsIn(byte[] body) {
    try {
      return Json.decodeValue(Buffer.buffer(body)) instanceof JsonObject answer
              && answer.getValue("result") instanceof JsonArray methods
          ? methods.stream().filter(String.class::isInstance).map(String.class::cast)
          : Stream.empty();
    } catch (DecodeException relayHasNoNip86) {
      return Stream.empty();
    }
  }
}
