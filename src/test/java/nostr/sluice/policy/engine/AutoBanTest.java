package nostr.sluice.policy.engine;

import static java.time.Duration.ofSeconds;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.note;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which refusals lead to a ban. */
class AutoBanTest extends EngineFixture {
  private void banning(String route, String others) {
    configure(
        route,
        "groups: { spared: { ips: 192.0.2.9, pubkeys: %s } }\n".formatted(bob.pubkey())
            + "client_ip: { trusted_proxies: 127.0.0.1 }\n"
            + "bans: { after: 3/min, duration: 10min%s }".formatted(others));
  }

  @Test
  void oneRefusalTooManyBansTheAddressForTheDuration() {
    banning("limits: []", "");
    send(client, 3, i -> "bad");
    assertThat(connect(client)).isEqualTo("ok");

    send("bad");
    assertThat(connect(from("192.0.2.2"))).isEqualTo("ok");
    clock.advance(ofSeconds(599));
    assertThat(connect(client)).isEqualTo("blocked");
    clock.advance(ofSeconds(1));
    assertThat(connect(client)).isEqualTo("ok");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "limits: [{name: r, type: event, per: route, rate: 1/hour}]",
        "limits: [{name: r, type: event, per: subnet, rate: 1/hour}]",
        "limits: [{name: r, type: event, per: kind, rate: 1/hour}]",
        "writers: authenticated"
      })
  void aRefusalThatIsNotTheSendersFaultLeadsToNoBan(String route) {
    banning(route, "");

    assertThat(send(client, 20, i -> note(alice)).getOrDefault("ok", 0)).isLessThan(2);
    assertThat(bans.inForce().all()).isEmpty();
  }

  @Test
  void aShadowRuleLeadsToNoBan() {
    banning("limits: [{name: r, type: event, per: ip, rate: 1/hour, action: shadow}]", "");
    send(client, 20, i -> note(alice));

    assertThat(heard).contains("over r");
    assertThat(bans.inForce().all()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"192.0.2.9", "127.0.0.1"})
  void exemptGroupsAndTrustedProxiesAreNeverBanned(String address) {
    banning("limits: []", ", except: spared");

    assertThat(send(from(address), 20, i -> "bad")).containsOnlyKeys("invalid");
    assertThat(bans.inForce().all()).isEmpty();
  }

  @Test
  void anExemptKeysOwnEventsLeadToNoBanButForgeriesOfThemDo() {
    banning(
        "limits: [{name: r, type: event, kinds: 7, per: ip, rate: 1/hour}]", ", except: spared");

    assertThat(send(client, 20, i -> event(bob, 7))).containsEntry("rate-limited", 19);
    assertThat(bans.inForce().all()).isEmpty();
    send(client, 4, i -> forged(event(bob, 7)));
    assertThat(bans.inForce().all()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "limits: [{name: r, type: event, per: author, rate: 99/min}]",
        "caps: { future_skew: 1hour }"
      })
  void anEventThatCannotBeCheckedIsToldItsFieldAndLeadsToNoBan(String route) {
    banning(route, "");

    for (int i = 0; i < 10; i++) {
      String event = note(alice).replaceFirst("created_at\":\\d+", "created_at\":\"tomorrow\"");
      assertThat(reason(decide(client, event))).matches("invalid: .*created_at.*");
    }
    assertThat(bans.inForce().all()).isEmpty();
  }
}
