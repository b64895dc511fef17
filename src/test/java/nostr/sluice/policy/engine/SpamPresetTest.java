package nostr.sluice.policy.engine;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.many;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import nostr.sluice.nostr.Hex;
import nostr.sluice.nostr.Signer;
import nostr.sluice.testing.Notes;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the preset {@code spam} stops, and what it spares. */
class SpamPresetTest extends EngineFixture {
  @BeforeEach
  void usePreset() {
    configure("presets: [spam]", "");
  }

  /** Sends from 20 addresses in turn. */
  private long admittedOf(int count, IntFunction<String> message) {
    return IntStream.range(0, count)
        .filter(i -> send(from("198.51.100." + i % 20), message.apply(i)).equals("ok"))
        .count();
  }

  private String daysOld(int days, Signer author, String text) {
    return event(
        author.sign(
            1, clock.instant().minus(ofDays(days)), List.of(List.of("p", bob.pubkey())), text));
  }

  @Test
  void aWaveWithRandomLettersIsStopped() {
    assertThat(
            admittedOf(
                2000, i -> Notes.byNewKey(Notes.SPAM + " " + Notes.uniqueText().substring(0, 6))))
        .isBetween(5L, 25L);
  }

  @Test
  void aWaveIsStoppedThoughItIsBackdated() {
    assertThat(admittedOf(200, i -> daysOld(30, Signer.random(), Notes.SPAM + " " + i)))
        .isEqualTo(5);
  }

  @Test
  void aWaveIsStoppedThoughItKeepsTheKeysThatGotIn() {
    List<Signer> keys = Stream.generate(Signer::random).limit(7).toList();

    assertThat(admittedOf(200, i -> Notes.by(keys.get(i % 7), Notes.SPAM + " " + i))).isEqualTo(20);
    assertThat(admittedOf(200, i -> Notes.by(keys.get(i % 7), i + " https://scam.example/a")))
        .isEqualTo(40);
  }

  @Test
  void aLinkUnderChangingTextsIsStopped() {
    assertThat(
            admittedOf(
                200,
                i -> Notes.byNewKey(Notes.uniqueText() + " https://scam.example/a?utm_id=" + i)))
        .isEqualTo(10);
  }

  @Test
  void aBotThatRepeatsItsTemplateIsSpared() {
    for (int block = 0; block < 500; block++) {
      clock.advance(ofSeconds(30));
      String text =
          "Block "
              + block
              + " has been confirmed. Fees are low, and the next block is expected soon: https://chain.example";
      assertThat(send(event(alice.sign(1, clock.instant(), List.of(), text)))).isEqualTo("ok");
    }
  }

  @Test
  void aHistoryWithOneFriendOneLinkAndOneFooterIsUploadedWhole() {
    assertThat(send(client, 500, i -> daysOld(4 + i, alice, Notes.SPAM + " https://blog.example")))
        .containsOnlyKeys("ok");
  }

  @Test
  void greetingsRepostsAndFollowListsAreSpared() {
    var follows = many(500, i -> Hex.random(32)).stream().map(key -> List.of("p", key)).toList();

    assertThat(admittedOf(200, i -> Notes.byNewKey("Good morning, Nostr!"))).isEqualTo(200);
    assertThat(
            admittedOf(
                200,
                i ->
                    event(
                        Signer.random()
                            .sign(i % 2 == 0 ? 3 : 6, clock.instant(), follows, Notes.SPAM))))
        .isEqualTo(200);
  }
}
