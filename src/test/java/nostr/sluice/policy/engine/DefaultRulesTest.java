package nostr.sluice.policy.engine;

import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * The default limits stop floods and leave real clients alone. The clock stands still, which is the
 * hardest case.
 */
class DefaultRulesTest extends EngineFixture {
  @BeforeEach
  void useTheDefaults() {
    configure("name: main", "");
  }

  @Test
  void oneAddressMayDoAllThatRealClientsDo() {
    assertThat(send(client, 200, i -> req("s" + i))).as("REQs at start-up").containsOnlyKeys("ok");
    assertThat(send(client, 31, i -> event(alice, i < 11 ? 1 : 7)))
        .as("a thread with reactions")
        .containsOnlyKeys("ok");
    assertThat(send(client, 60, i -> event(alice, 24133)))
        .as("signer events")
        .containsOnlyKeys("ok");
    assertThat(send(client, 40, i -> event(Signer.random(), 1059)))
        .as("gift wraps")
        .containsOnlyKeys("ok");
  }

  @Test
  void tenDevicesMayStartAtOnce() {
    for (int device = 0; device < 10; device++) {
      assertThat(send(from("192.0.2.1"), 200, i -> req("s" + i))).containsOnlyKeys("ok");
    }
  }

  @Test
  void aFloodByOneKeyIsStopped() {
    assertThat(send(client, 300, i -> note(alice))).containsEntry("ok", 60);
  }

  @Test
  void aFloodByManyKeysIsStopped() {
    assertThat(send(client, 300, i -> note(Signer.random()))).containsEntry("ok", 120);
  }

  @Test
  void authenticatingEachKeyDoesNotHelp() {
    Stream<Signer> keys = Stream.generate(Signer::random).limit(300);

    assertThat(keys.map(key -> send(authenticated(key), note(key))))
        .filteredOn("ok"::equals)
        .hasSize(120);
  }

  @Test
  void aReconnectLoopIsStopped() {
    assertThat(Stream.generate(() -> connect(from("192.0.2.1"))).limit(100))
        .filteredOn("ok"::equals)
        .hasSize(60);
  }

  @Test
  void anEphemeralFloodIsStoppedWhileNotesSignersAndWalletsGoOn() {
    int passed = 0;
    for (int sender = 0; sender < 20; sender++) {
      passed +=
          send(from("198.51." + sender + ".1"), 50, i -> event(alice, 22000 + i))
              .getOrDefault("ok", 0);
    }

    assertThat(passed).isEqualTo(300);
    assertThat(Stream.of(1, 24133, 23194, 23195).map(kind -> send(event(alice, kind))))
        .containsOnly("ok");
  }
}
