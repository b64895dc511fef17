package nostr.sluice.proxy.management;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Nip98Auth;
import nostr.sluice.nostr.Sha256;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestSocket;

/** A NIP-86 request, each of whose parts a test may spoil. */
final class SignedCall {
  static final String URL = "https://relay.example.com";

  final Signer key;
  final String body;
  final Map<String, String> tags = new HashMap<>();
  final String content = Hex.random(4);
  String path = "/";
  String host = "relay.example.com";
  int kind = Nip98Auth.KIND;
  Instant createdAt = Instant.now();
  UnaryOperator<String> editEvent = json -> json;

  SignedCall(Signer key, String method, Object... params) {
    this.key = key;
    body = JsonObject.of("method", method, "params", JsonArray.of(params)).encode();
    tags.putAll(Map.of("u", URL, "method", "POST", "payload", Sha256.hex(body)));
  }

  SignedCall with(Consumer<SignedCall> change) {
    change.accept(this);
    return this;
  }

  SignedCall at(String otherPath) {
    path = otherPath;
    tags.put("u", URL + otherPath);
    return this;
  }

  /** The same each time for the same event, since the signer adds no randomness. */
  String authorization() {
    List<List<String>> list =
        tags.entrySet().stream().map(tag -> List.of(tag.getKey(), tag.getValue())).toList();
    String event = editEvent.apply(key.sign(kind, createdAt, list, content).json());
    return "Nostr " + Base64.getEncoder().encodeToString(event.getBytes(UTF_8));
  }

  /** The status and the body, with a space between them. */
  String sendTo(RunningSluice sluice) {
    try (TestSocket socket = sluice.openSocket()) {
      socket
          .request(
              "POST " + path + " HTTP/1.1",
              "Host: " + host,
              "X-Forwarded-For: 203.0.113.1",
              "Content-Type: " + ManagementCall.MEDIA_TYPE,
              "Authorization: " + authorization(),
              "Content-Length: " + body.length())
          .write(body)
          .readHead();
      return socket.head().status() + " " + socket.body().strip();
    }
  }
}
