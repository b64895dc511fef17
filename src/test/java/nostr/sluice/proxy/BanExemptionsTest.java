package nostr.sluice.proxy;

import static nostr.sluice.testing.NostrMessages.auth;
import static nostr.sluice.testing.NostrMessages.eose;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.outcome;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import java.util.List;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestRelay;
import nostr.sluice.testing.TestSluice;
import nostr.sluice.testing.TestSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * A key in {@code bans.except} is never banned automatically, and a mere claim to it earns nothing.
 */
class BanExemptionsTest {
  private static final String ADDRESS = "192.0.2.1";

  final Signer member = Signer.random();
  @AutoClose final TestRelay relay = new TestRelay();

  @AutoClose
  final TestSluice sluice =
      TestSluice.start(
          TestSluice.config(
                  relay,
                  "auth: proxy",
                  "public_urls: wss://relay.example.com",
                  "limits: [{name: notes, type: event, kinds: 7, per: ip, rate: 1/hour}]")
              + RunningSluice.WITH_TOKEN
              + "groups: { members: { pubkeys: %s } }\n".formatted(member.pubkey())
              + "bans: { after: 3/min, except: members }");

  private TestSocket anonymous() {
    TestSocket client = sluice.connectFrom(ADDRESS);
    client.next();
    return client;
  }

  private TestSocket authenticated() {
    TestSocket client = sluice.connectFrom(ADDRESS);
    assertThat(outcome(client.ask(auth(member, new JsonArray(client.next()).getString(1)))))
        .isEqualTo("ok");
    return client;
  }

  private void strangerEarnsABan() {
    try (TestSocket stranger = anonymous()) {
      stranger.ask(many(4, i -> "bad"));
      stranger.next();
      assertThat(stranger.nextClose()).isEqualTo("1008 banned");
    }
  }

  @Test
  void aStrangersBanClosesNoMembersConnection() {
    try (TestSocket reader = authenticated();
        TestSocket writer = anonymous()) {
      writer.ask(note(member));
      strangerEarnsABan();

      assertThat(reader.ask(req("a"))).isEqualTo(eose("a"));
      assertThat(outcome(writer.ask(note(member)))).isEqualTo("ok");
    }
  }

  @Test
  void membersConnectFromABannedAddressWhereOthersGetNothingThrough() {
    strangerEarnsABan();

    try (TestSocket reader = authenticated();
        TestSocket other = anonymous()) {
      assertThat(reader.ask(req("a"))).isEqualTo(eose("a"));
      assertThat(outcome(other.ask(note(member)))).isEqualTo("ok");
      assertThat(other.ask(List.of(req("b"), note(Signer.random()), forged(note(member)))))
          .allMatch(answer -> answer.contains("blocked: this address is banned"));
    }
  }

  @Test
  void anOperatorsBanHoldsForMembersToo() {
    try (TestSocket reader = authenticated()) {
      sluice.api("POST /api/bans?ip=" + ADDRESS + "&duration=1h");

      reader.next();
      assertThat(reader.nextClose()).isEqualTo("1008 banned");
      assertThat(sluice.statusFrom(ADDRESS)).isEqualTo(429);
    }
  }
}
