package nostr.sluice.policy.engine;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static java.util.Map.entry;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.forged;
import static nostr.sluice.testing.NostrMessages.many;
import static nostr.sluice.testing.NostrMessages.note;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import nostr.sluice.nostr.Signer;
import nostr.sluice.policy.verdict.Verdict;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
  void anAddressMayBringFiveThousandOldEventsAndStillPost() {
    Instant longAgo = clock.instant().minus(ofDays(3));
    List<String> history = many(100, i -> event(alice.sign(1, longAgo, List.of(), "old " + i)));

    assertThat(send(client, 5_100, i -> history.get(i % 100)))
        .containsOnly(entry("ok", 5_000), entry("rate-limited", 100));
    assertThat(send(note(alice))).isEqualTo("ok");
    assertThat(send(from("192.0.2.2"), forged(history.get(0)))).isEqualTo("invalid");
  }

  @ParameterizedTest
  @ValueSource(ints = {-71, 48})
  void aFloodThatIsDatedALittleBackOrAheadGetsNoAllowance(int hours) {
    Instant dated = clock.instant().plus(ofHours(hours));

    assertThat(send(client, 130, i -> event(Signer.random().sign(1, dated, List.of(), ""))))
        .containsEntry("ok", 120);
  }

  @Test
  void aRemoteSignerMayDoThreeHundredRequests() {
    String request = event(alice, 24133);

    assertThat(send(client, 600, i -> request)).containsOnlyKeys("ok");
  }

  @Test
  void aLoopOfReadsIsSlowedToTheRateBeforeItIsRefused() {
    assertThat(send(client, 2_000, i -> req("s"))).containsOnlyKeys("ok");
    List<Future<Verdict>> more = Stream.generate(() -> decide(client, req("s"))).limit(64).toList();

    clock.advance(ofSeconds(1));
    assertThat(more).filteredOn(Future::isComplete).hasSizeBetween(29, 31);
    clock.advance(ofSeconds(2));
    assertThat(more).map(EngineFixture::outcome).containsOnly("ok");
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
