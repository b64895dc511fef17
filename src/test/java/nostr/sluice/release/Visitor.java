package nostr.sluice.release;

import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import java.util.regex.Pattern;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.HttpHead;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestSocket;

/** A client of one route, from one address. Each route has its name as its path. */
record Visitor(RunningSluice sluice, String route, String address) {
  private static final Pattern WAIT = Pattern.compile("(\\d+)s\\b");

  TestSocket connect() {
    TestSocket client = upgrade();
    assertThat(client.head().status()).as("the handshake of %s", route).isEqualTo(101);
    return client;
  }

  /** For a route with {@code auth: proxy}. */
  TestSocket connectAs(Signer key) {
    TestSocket client = connect();
    String challenge = new JsonArray(client.next()).getString(1);
    assertThat(outcome(client.ask(auth(key, challenge)))).isEqualTo("ok");
    return client;
  }

  /** The answer to a handshake, in one line. */
  String handshake() {
    try (TestSocket client = upgrade()) {
      return client.head().status() == 101 ? "101" : describe(client);
    }
  }

  /** The answer to a plain request, in one line. */
  String get() {
    try (TestSocket client = sluice.openSocket()) {
      client.request("GET /" + route + " HTTP/1.1", "X-Forwarded-For: " + address).readHead();
      return describe(client);
    }
  }

  /** A reply without what differs between runs: ids are left out, and waits are whole hours. */
  static String steady(String reply) {
    return WAIT.matcher(reply.replaceAll("[0-9a-f]{64}", "<id>"))
        .replaceAll(wait -> "<up to " + (Long.parseLong(wait.group(1)) + 3599) / 3600 + "h>s");
  }

  private TestSocket upgrade() {
    return sluice.openSocket().upgrade("/" + route, "X-Forwarded-For: " + address);
  }

  private static String describe(TestSocket client) {
    HttpHead head = client.head();
    String wait = head.header("Retry-After") == null ? "" : " with Retry-After";
    return head.status() + wait + ", " + steady(client.body().strip());
  }
}
