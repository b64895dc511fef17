package nostr.sluice.policy.engine;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static nostr.sluice.limit.LimitFixtures.limit;
import static nostr.sluice.testing.NostrMessages.event;
import static nostr.sluice.testing.NostrMessages.req;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import nostr.sluice.nostr.Verb;
import nostr.sluice.policy.client.Client;
import nostr.sluice.testing.Notes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code share}: when a counter runs short, its heaviest senders are refused first. */
class FairShareTest extends EngineFixture {
  /** No rule here checks a signature, so one event serves for all. */
  private final String ephemeral = event(alice, 20001);

  /** Each of 100 senders sends 4 a second, at random times. A quiet one sends every 2 seconds. */
  @ParameterizedTest
  @CsvSource({
    "'limits: [{name: r, type: event, per: route, share: ip, rate: 100/s}]', 100",
    "'presets: [default]', 300"
  })
  void atFourTimesTheRateAQuietSenderGetsThroughAndTheRateIsUsedButNotExceeded(
      String route, int burst) {
    configure(route, "");
    List<Client> heavy =
        IntStream.rangeClosed(1, 100).mapToObj(host -> from("198.51.100." + host)).toList();
    var random = new Random(1);
    int seconds = 200;
    int total = 0;
    int quiet = 0;

    for (int tick = 0; tick < 400 * seconds; tick++) {
      clock.advance(ofNanos(2_500_000));
      total += send(heavy.get(random.nextInt(100)), ephemeral).equals("ok") ? 1 : 0;
      quiet += tick % 800 == 799 && send(ephemeral).equals("ok") ? 1 : 0;
    }

    assertThat(quiet).as("of 100").isGreaterThanOrEqualTo(95);
    assertThat(total + quiet).isBetween(90 * seconds, 100 * seconds + burst);
  }

  @ParameterizedTest
  @CsvSource({
    "ip, 192.0.2.2, ok",
    "subnet, 192.0.2.2, rate-limited",
    "subnet, 192.0.3.1, ok",
    "pubkey, 192.0.2.1, rate-limited",
    "pubkey, 192.0.2.2, ok"
  })
  void aSenderIsWhatShareNames(String share, String next, String outcome) {
    limit("{name: r, type: req, per: route, share: %s, rate: 100/hour}".formatted(share));

    assertThat(send(client, 100, i -> req("a"))).containsEntry("ok", 75);

    assertThat(send(from(next), req("a"))).isEqualTo(outcome);
  }

  @Test
  void keysBehindOneAddressHaveAShareEach() {
    limit("{name: r, type: req, per: route, share: pubkey, rate: 100/hour}");

    assertThat(send(authenticated(alice), 100, i -> req("a"))).containsKey("rate-limited");

    assertThat(send(authenticated(bob), req("a"))).isEqualTo("ok");
  }

  @Test
  void anInboxStaysOpenWhileSomeFloodIt() {
    limit("{name: inbox, type: event, per: tag.p, share: ip, rate: 30/min}");
    for (int host = 1; host <= 3; host++) {
      assertThat(send(from("198.51.100." + host), 30, i -> Notes.to(alice)))
          .containsKey("rate-limited");
    }

    assertThat(send(Notes.to(alice))).isEqualTo("ok");
  }

  @Test
  void relayTimeIsChargedToTheSendersShareToo() {
    limit("{name: r, type: req, per: route, share: ip, cost: time, rate: 10s/min}");

    engine.relayTime(this, client).charge(Verb.REQ, ofMillis(9900), true);

    assertThat(send(req("a"))).isEqualTo("rate-limited");
    assertThat(send(from("192.0.2.2"), req("a"))).isEqualTo("ok");
  }
}
