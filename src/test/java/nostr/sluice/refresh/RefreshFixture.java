package nostr.sluice.refresh;

import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.TestSluice.config;

import io.vertx.core.json.JsonObject;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.FollowListRelay;
import nostr.sluice.testing.ListServer;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;

/** A running Sluice on which only the members of the group {@code g} may write. */
abstract class RefreshFixture {
  @AutoClose final FollowListRelay relay = new FollowListRelay();
  @AutoClose final ListServer lists = new ListServer();
  @AutoClose TestSluice sluice;
  final Signer ada = Signer.random();
  final Signer bob = Signer.random();

  /** Top-level settings can be appended. */
  String yaml(String group) {
    return config(
            relay.server(), "writers: g", "limits: []", "public_urls: wss://relay.example.com")
        + "groups: { g: { %s } }\n".formatted(group);
  }

  String url(String target) {
    return "url: '%s'".formatted(lists.url(target));
  }

  boolean mayWrite(Signer author) {
    try (TestSocket client = sluice.connect()) {
      return outcome(client.ask(note(author))).equals("ok");
    }
  }

  double gauge(String name) {
    return sluice.metric("sluice_group_" + name, "group=g");
  }

  JsonObject status() {
    return sluice.api("GET /api/status").getJsonArray("groups").getJsonObject(0);
  }
}
