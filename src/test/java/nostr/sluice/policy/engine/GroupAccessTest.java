package nostr.sluice.policy.engine;

import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import nostr.sluice.policy.client.Client;
import nostr.sluice.policy.client.ListedGroup;
import org.junit.jupiter.api.Test;

/** Groups lift, tighten and block, and nobody joins one by a mere claim. */
class GroupAccessTest extends EngineFixture {
  private void withFriends(String route) {
    configure(
        route,
        "groups: { friends: { pubkeys: [%s], ips: [10.0.0.0/8, '2001:db8::/32'] } }"
            .formatted(alice.pubkey().toUpperCase(Locale.ROOT)));
  }

  @Test
  void friendsGetTheirOwnLimitByAuthorOrByAddress() {
    withFriends(
        "limits: [{ name: strangers, type: event, per: connection, rate: 2/min, except: friends },"
            + " { name: friends, type: event, per: connection, rate: 5/min, only: friends }]");

    assertThat(send(from("192.0.2.1"), 10, i -> note(bob))).containsEntry("ok", 2);
    assertThat(send(from("192.0.2.1"), 10, i -> note(alice))).containsEntry("ok", 5);
    assertThat(send(from("10.0.0.7"), 10, i -> note(bob))).containsEntry("ok", 5);
    assertThat(send(from("2001:db8:1::7"), 10, i -> note(bob))).containsEntry("ok", 5);
    assertThat(send(client, 10, i -> forged(note(alice))))
        .isEqualTo(Map.of("invalid", 2, "rate-limited", 8));
  }

  @Test
  void readersAndWritersAreAskedToAuthenticateAndThenRestricted() {
    withFriends("readers: friends, writers: [friends]");
    client.setChallenge(Client.Challenge.TRUSTED);
    List<String> sent =
        List.of(req("a"), "[\"COUNT\",\"b\",{}]", "[\"NEG-OPEN\",\"c\",{},\"61\"]", note(bob));

    assertThat(send(client, 4, sent::get)).containsOnlyKeys("auth-required");
    assertThat(send(authenticated(bob), 4, sent::get)).containsOnlyKeys("restricted");
    assertThat(send(authenticated(alice), 4, sent::get)).containsOnlyKeys("ok");
    assertThat(send(note(alice))).isEqualTo("ok");
    assertThat(send(forged(note(alice)))).isEqualTo("invalid");
  }

  @Test
  void signersCanBeLeftOutOfReadersAndWriters() {
    String access = "{ groups: [friends], except_kinds: [24133] }";
    withFriends("readers: " + access + ", writers: " + access);

    assertThat(send(event(bob, 24133))).isEqualTo("ok");
    assertThat(send("[\"REQ\",\"a\",{\"kinds\":[24133]}]")).isEqualTo("ok");
    assertThat(
            Stream.of(
                    "{\"kinds\":[24133,1]}",
                    "{\"kinds\":[24133]},{}",
                    "{\"kinds\":[]}",
                    "{\"kinds\":[24133,1.0]}",
                    "{\"kinds\":[24133],\"Kinds\":[1]}",
                    "{\"kinds\":[1],\"kinds\":[24133]}",
                    "{\"kinds\":[24133]},[{}]")
                .map(filters -> send("[\"REQ\",\"b\"," + filters + "]")))
        .containsOnly("restricted");
  }

  @Test
  void aGroupThatStartsEmptyGetsSignatureChecksWithItsFirstKey() {
    configure("writers: web", "groups: { web: {} }");
    assertThat(send(note(alice))).isEqualTo("restricted");

    ((ListedGroup) config.policy().groups().get(0)).add(alice.pubkey());

    assertThat(send(forged(note(alice)))).isEqualTo("invalid");
    assertThat(send(note(alice))).isEqualTo("ok");
  }
}
